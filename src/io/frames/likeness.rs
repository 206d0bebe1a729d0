//! Tells a capture of frames from a text of words, whose letters may be digits too.

use super::notation::FrameNotation;
use super::read::{ImportedFrames, read_frames_within};
use crate::budget::Budget;
use crate::io::text::{decode, lines};

const LINES_LOOKED_AT: usize = 200;
/// Of this number of lines, at least one is a frame.
const LINES_A_FRAME: usize = 5;
/// Most frames have this number of bits.
const FEWEST_BITS: usize = 12;
/// Frames that are not whole bytes have at most this number of lengths.
const MOST_LENGTHS: usize = 3;

pub(crate) fn looks_like_frames(bytes: &[u8], budget: Budget) -> bool {
    let Ok(text) = decode(bytes) else { return false };
    let first: Vec<&str> = lines(&text).take(LINES_LOOKED_AT).map(|(_, line)| line).collect();
    let Ok(ImportedFrames { capture, notation, .. }) = read_frames_within(first.join("\n").as_bytes(), None, budget)
    else {
        return false;
    };
    let mut lengths: Vec<usize> = capture.frames.iter().map(|frame| frame.bits).collect();
    lengths.sort_unstable();
    if LINES_A_FRAME * lengths.len() < first.len() || lengths[lengths.len() / 2] < FEWEST_BITS {
        return false;
    }
    lengths.dedup();
    let mut bytes = capture.frames.iter().flat_map(|frame| &frame.bytes);
    match notation {
        FrameNotation::Bits => lengths.len() <= MOST_LENGTHS || lengths.iter().all(|bits| bits % 8 == 0),
        FrameNotation::Decimal => bytes.any(|&byte| byte >= 128),
        FrameNotation::Hex => {
            // Words are mostly over letters alone, or over digits alone.
            let digits: Vec<u8> = bytes.flat_map(|byte| [byte >> 4, byte & 15]).collect();
            digits.iter().any(|&digit| digit > 9) && digits.iter().any(|digit| (1..=9).contains(digit))
        }
    }
}
