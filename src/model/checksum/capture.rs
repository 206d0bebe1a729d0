//! Frames that someone has captured.

use serde::{Deserialize, Serialize};

use crate::error::{Code, Result};

const MOST_FRAMES: usize = 100_000;
pub(super) const LONGEST_FRAME: usize = 64 << 10;

/// It is stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Frame {
    /// In its file, from 1.
    pub line: usize,
    /// The last one is filled up with zeros.
    pub bytes: Vec<u8>,
    pub bits: usize,
}

/// Up to 100,000 frames of up to 64 KiB each. [`read_frames`](crate::io::read_frames) gives those of a text.
#[derive(Clone, Debug, Default)]
pub struct Capture {
    pub(crate) frames: Vec<Frame>,
}

impl Capture {
    /// The first frame counts as line 1.
    pub fn new(frames: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Result<Self> {
        let mut capture = Self::default();
        for (line, frame) in (1..).zip(frames) {
            let bytes = frame.into();
            capture.push(Frame { line, bits: 8 * bytes.len(), bytes })?;
        }
        Ok(capture)
    }

    pub(crate) fn push(&mut self, frame: Frame) -> Result<()> {
        let detail = if self.frames.len() >= MOST_FRAMES {
            "a sample has at most 100,000 frames"
        } else if frame.bytes.len() > LONGEST_FRAME {
            "a frame has at most 64 KiB, which is 65,536 bytes"
        } else {
            self.frames.push(frame);
            return Ok(());
        };
        Err(Code::LimitExceeded.because(format!("line {}: {detail}", frame.line)))
    }
}
