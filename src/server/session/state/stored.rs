//! The log of a session: one entry for each version.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::config::{Config, Settings};
use crate::catalog::{Asking, Fact};
use crate::error::{Code, Error, Result};
use crate::io::json::to_json;

/// One version of a session. Its size does not depend on what came before.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Entry {
    /// An answer for a word that has one is a correction.
    pub facts: Vec<Fact>,
    pub lease: Option<Lease>,
    /// Whether this version also replaced the [`Progress`](super::Progress).
    pub progressed: bool,
    /// The settings from this version on, if they have changed.
    #[serde(skip)]
    pub settings: Option<Arc<Settings>>,
    /// In the first entry: the reference, as a stored document.
    #[serde(skip)]
    pub reference: Option<Arc<[u8]>>,
    /// They come after the facts, and never with new settings.
    #[serde(skip)]
    pub askings: Vec<Asking>,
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
enum Stored<E, A> {
    V1(E),
    /// With a [`Config`] in JSON.
    WithSettings(E, String),
    WithReference(E, Arc<[u8]>),
    /// And with the reference, if there is one.
    WithAskings(E, A, Option<Arc<[u8]>>),
}

impl Entry {
    /// How many answers it holds.
    pub fn len(&self) -> usize {
        self.facts.len() + self.askings.len()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let stored = match (&self.settings, &self.reference) {
            (None, reference) if !self.askings.is_empty() => {
                Stored::WithAskings(self, &self.askings, reference.clone())
            }
            (None, None) => Stored::V1(self),
            (None, Some(reference)) => Stored::WithReference(self, reference.clone()),
            (Some(settings), _) => Stored::WithSettings(self, to_json(&settings.config())),
        };
        postcard::to_stdvec(&stored).expect("an entry is plain data")
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        match postcard::from_bytes(bytes).map_err(unreadable)? {
            Stored::V1(entry) => Ok(entry),
            Stored::WithReference(entry, reference) => Ok(Self { reference: Some(reference), ..entry }),
            Stored::WithAskings(entry, askings, reference) => Ok(Self { askings, reference, ..entry }),
            Stored::WithSettings(entry, config) => {
                let settings = from_json::<Config>(&config)?.into_settings()?;
                Ok(Self { settings: Some(settings.into()), ..entry })
            }
        }
    }
}

/// Reads JSON that came from the store.
pub(crate) fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(unreadable)
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    Code::Internal.because(format!("a stored session is unreadable; was it written by a later version? {error}"))
}
