//! The log of a session: one entry for each version.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::catalog::Fact;
use crate::error::{Code, Error, Result};

/// One version of a session. Its size does not depend on what came before.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Entry {
    /// An answer for a word that has one is a correction.
    pub facts: Vec<Fact>,
    pub lease: Option<Lease>,
    /// Whether this version also replaced the [`Progress`](super::Progress).
    pub progressed: bool,
}

/// Some words of the question of one `generation`, by their places in it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Lease {
    pub generation: u64,
    pub places: Vec<usize>,
    pub until: i64,
}

/// The encoding is positional, so a change is a new variant.
#[derive(Serialize, Deserialize)]
enum Stored<E> {
    V1(E),
}

impl Entry {
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(&Stored::V1(self)).expect("an entry is plain data")
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let Stored::V1(entry) = postcard::from_bytes(bytes).map_err(unreadable)?;
        Ok(entry)
    }
}

/// Reads JSON that came from the store.
pub(crate) fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(unreadable)
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    Code::Internal.because(format!("a stored session is unreadable; was it written by a later version? {error}"))
}
