//! The failure to read what was stored.

use serde::de::DeserializeOwned;

use crate::error::{Code, Error, Result};

/// Reads JSON that came from the store.
pub(crate) fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(unreadable)
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> Error {
    Code::Internal.because(format!("a stored session is unreadable; was it written by a later version? {error}"))
}
