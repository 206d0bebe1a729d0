//! Reads samples of words, and logs, as people save them.
//!
//! The first lines tell the format: `competition` text, `json_lines`, a CSV of `events` or of `words`, whose `header`
//! names its `columns`, or plain `text`. Each reader fills a `packed` sample.

mod columns;
mod competition;
mod events;
mod header;
mod hints;
mod json_lines;
mod packed;
mod read;
mod records;
mod text;
mod words;

pub use hints::SampleHints;
#[cfg(any(feature = "server", test, fuzzing))]
pub(crate) use read::read_sample_within;
pub use read::{ImportedSample, read_sample};
#[cfg(feature = "server")]
pub(crate) use {
    packed::{Holds, PackedSample},
    read::SampleFile,
};
