//! Reads frames as people paste them.
//!
//! First the `digits` of each line are told from its labels and remarks. Then the whole file decides on one `notation`.

mod digits;
#[cfg(feature = "server")]
mod likeness;
mod notation;
mod read;

pub use notation::FrameNotation;
pub use read::{ImportedFrames, read_frames};
#[cfg(feature = "server")]
pub(crate) use {likeness::looks_like_frames, read::read_frames_within};
