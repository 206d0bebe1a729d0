//! Reads frames as people paste them.
//!
//! First the `digits` of each line are told from its labels and remarks. Then the whole file decides on one `notation`.

mod digits;
#[cfg(feature = "server")]
mod likeness;
mod notation;
mod read;

#[cfg(feature = "server")]
pub(crate) use likeness::looks_like_frames;
pub use notation::FrameNotation;
#[cfg(any(feature = "server", test, fuzzing))]
pub(crate) use read::read_frames_within;
pub use read::{ImportedFrames, read_frames};
