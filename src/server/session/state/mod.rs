//! One session as plain data, and its stored forms. Nothing here does I/O.
//!
//! Stored JSON may gain fields with defaults, and the log may gain variants.

mod change;
mod config;
mod current;
mod heard;
mod limits;
mod news;
mod progress;
mod shown;
mod status;
mod stored;

pub(crate) use change::Change;
pub(crate) use config::{Config, Settings, read_equivalence};
pub(crate) use current::State;
pub(crate) use heard::{Heard, fact_bytes};
pub(crate) use limits::{LimitsPatch, SessionLimits};
pub(crate) use news::news;
pub(crate) use progress::{Progress, Verdict};
pub(crate) use shown::{LONE_WORDS, describe_evidence};
pub(crate) use status::{Status, Summary};
pub(crate) use stored::{Entry, Lease, from_json};
