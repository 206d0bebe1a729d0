//! The parts of the API's replies that the command line reads.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::catalog::ModelType;
use crate::error::{Code, Result};
use crate::io::Warning;
use crate::server::session::Status;

#[derive(Deserialize)]
pub(crate) struct SessionView {
    pub id: String,
    pub name: Option<String>,
    pub status: Status,
    #[serde(default)]
    pub model: ModelType,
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
    #[serde(default)]
    pub unreliable: bool,
    pub noise: Option<NoiseView>,
    pub limits: LimitsView,
    #[serde(default)]
    pub auto: bool,
    pub chosen: Option<Chosen>,
    pub phase: Option<String>,
    pub tests_left: Option<u64>,
}

#[derive(Deserialize)]
pub(crate) struct Chosen {
    pub name: String,
    pub why: String,
}

impl SessionView {
    pub fn stopped_for(&self, code: Code) -> bool {
        self.reason.as_ref().is_some_and(|reason| reason.code == code)
    }
}

#[derive(Deserialize)]
pub(crate) struct NoiseView {
    pub disputed: usize,
    pub disputed_words: Vec<Vec<String>>,
}

#[derive(Deserialize)]
pub(crate) struct LimitsView {
    pub max_queries: u64,
}

#[derive(Clone, Copy, Deserialize)]
pub(crate) struct Counts {
    pub states: usize,
    membership_queries: u64,
    test_queries: u64,
    #[serde(default)]
    pub repeats: u64,
    #[serde(default)]
    pub unanswerable: u64,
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
pub(crate) struct ExplanationView {
    pub text: String,
    pub short: bool,
}

#[derive(Deserialize)]
pub(crate) struct Reason {
    /// A later server may have codes that this one lacks.
    #[serde(deserialize_with = "known_code")]
    pub code: Code,
    pub detail: String,
}

fn known_code<'a, D: serde::Deserializer<'a>>(deserializer: D) -> Result<Code, D::Error> {
    Ok(Code::deserialize(Value::deserialize(deserializer)?).unwrap_or(Code::Internal))
}

/// A page of observations.
#[derive(Deserialize)]
pub(super) struct WordPage {
    items: Vec<Observation>,
    pub next: Option<String>,
}

#[derive(Deserialize)]
struct Observation {
    word: Vec<String>,
}

impl WordPage {
    pub fn into_words(self) -> Vec<Vec<String>> {
        self.items.into_iter().map(|item| item.word).collect()
    }
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum OpenQuestion {
    Membership {
        words: Vec<Vec<String>>,
        #[serde(default)]
        tickets: Vec<String>,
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
