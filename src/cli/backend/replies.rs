//! The parts of the API's replies that the command line reads.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::catalog::ModelName;
use crate::error::{Code, Result};
use crate::session::{Status, Warning};

#[derive(Deserialize)]
pub(crate) struct SessionView {
    pub id: String,
    pub name: Option<String>,
    pub status: Status,
    #[serde(default)]
    pub model: ModelName,
    /// A name, or a table. A machine has none.
    pub semiring: Value,
    pub alphabet: Vec<String>,
    pub algorithm: String,
    pub guarantee: Option<String>,
    pub reason: Option<Reason>,
    pub stats: Counts,
    pub shown: Option<String>,
    #[serde(default)]
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy, Deserialize)]
pub(crate) struct Counts {
    pub states: usize,
    membership_queries: u64,
    test_queries: u64,
}

impl Counts {
    pub fn queries(self) -> u64 {
        self.membership_queries + self.test_queries
    }
}

#[derive(Deserialize)]
pub(crate) struct ResultView {
    pub states: usize,
    pub shown: String,
    pub warnings: Vec<Warning>,
    /// JSON, or a string in any other format.
    hypothesis: Box<RawValue>,
}

impl ResultView {
    pub fn text(&self) -> String {
        let json = self.hypothesis.get();
        serde_json::from_str(json).unwrap_or_else(|_| json.to_owned())
    }
}

#[derive(Deserialize)]
pub(crate) struct Reason {
    pub detail: String,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum OpenQuestion {
    Membership {
        words: Vec<Vec<String>>,
    },
    Equivalence,
    #[serde(other)]
    None,
}

#[derive(Deserialize)]
pub(crate) struct SessionPage {
    pub items: Vec<Value>,
    pub next: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Identified {
    pub id: String,
}

#[derive(Deserialize)]
pub(super) struct Deleted {
    pub deleted: u64,
}

pub(crate) fn parse_reply<T: DeserializeOwned>(reply: &str) -> Result<T> {
    serde_json::from_str(reply)
        .map_err(|error| Code::Unavailable.because(format!("the reply is not wfalearn's: {error}")))
}
