//! One session as plain data, and its stored forms. Nothing here does I/O.

mod change;
mod config;
mod current;
mod news;
mod predictions;
mod progress;
mod shown;
mod stored;
mod summary;

pub(crate) use change::Change;
pub(crate) use config::{Config, Settings};
pub(crate) use current::State;
pub(crate) use news::{corrections, news};
pub(crate) use predictions::answer_hash;
pub(crate) use progress::{FitProgress, Next, Progress};
pub(crate) use shown::{LONE_WORDS, describe_evidence};
pub(crate) use stored::{
    Entry, Lease, from_json, model_from_bytes, model_to_bytes, sample_from_bytes, sample_to_bytes,
};
pub(crate) use summary::Summary;
