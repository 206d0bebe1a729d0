//! A session as the API shows it. The command line reads these from a server of any version, hence the defaults.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::fit::FitView;
use super::limits::SessionLimits;
use crate::error::Code;
use crate::io::Warning;
use crate::io::json::{SemiringJson, ShapeJson};
use crate::learn::passive::HeldOut;
use crate::learn::{Accuracy, Algorithm, Equivalence, Evidence};
use crate::model::{Guarantee, ModelType, Spelling};
use crate::named::Named;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Running,
    Waiting,
    Done,
    Stopped,
}

impl Named for Status {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Running, "running", "It is computing"),
        (Self::Waiting, "waiting", "It has an open question"),
        (Self::Done, "done", "It has a result"),
        (Self::Stopped, "stopped", "It has met a limit"),
    ];
}

impl Status {
    /// Those in which nothing happens until a client changes something.
    pub const OVER: [Self; 2] = [Self::Done, Self::Stopped];
}

/// What a learner is doing.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Stage {
    Choosing,
    Learning,
    Asking,
    Testing,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SessionView {
    pub id: String,
    pub name: Option<String>,
    pub status: Status,
    pub automaton: Option<String>,
    #[serde(default)]
    pub model: ModelType,
    pub semiring: SemiringJson,
    pub tolerance: Option<f64>,
    #[serde(flatten)]
    pub shape: ShapeJson,
    pub alphabet: Vec<String>,
    pub algorithm: Algorithm,
    #[serde(deserialize_with = "if_known")]
    pub equivalence: Option<Equivalence>,
    #[serde(default)]
    pub examples: Vec<Vec<String>>,
    pub reference: Option<String>,
    /// The id of the sample that was its head start.
    #[serde(default)]
    pub sample: Option<String>,
    #[serde(default)]
    pub unreliable: bool,
    #[serde(default)]
    pub outliers: bool,
    #[serde(default)]
    pub mask: Vec<String>,
    /// If it fits a sample.
    #[serde(default)]
    pub fit: Option<FitView>,
    pub limits: SessionLimits,
    #[serde(deserialize_with = "if_known")]
    pub guarantee: Option<Guarantee>,
    pub reason: Option<StopReason>,
    #[serde(default)]
    pub auto: bool,
    #[serde(default, deserialize_with = "if_known")]
    pub phase: Option<Stage>,
    pub tests_left: Option<u64>,
    pub stats: StatsView,
    #[serde(flatten)]
    pub findings: FindingsView,
    pub seconds: f64,
    pub revision: i64,
    pub created: i64,
    pub updated: i64,
}

impl SessionView {
    pub fn stopped_for(&self, code: Code) -> bool {
        self.reason.as_ref().is_some_and(|reason| reason.code == Some(code))
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct StopReason {
    #[serde(deserialize_with = "if_known")]
    pub code: Option<Code>,
    pub detail: String,
}

/// A later server may send a value that this version lacks.
fn if_known<'a, D: Deserializer<'a>, T: DeserializeOwned>(deserializer: D) -> Result<Option<T>, D::Error> {
    Ok(T::deserialize(Value::deserialize(deserializer)?).ok())
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct StatsView {
    pub states: usize,
    pub membership_queries: u64,
    pub test_queries: u64,
    pub equivalence_queries: u64,
    /// `None` for a session that 0.1.0 has stored.
    pub symbols: Option<u64>,
    pub repeats: u64,
    pub unanswerable: u64,
}

impl StatsView {
    pub fn queries(self) -> u64 {
        self.membership_queries + self.test_queries
    }
}

/// What has been shown, wherever a session or its result appears.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct FindingsView {
    pub chosen: Option<ChosenView>,
    pub evidence: Option<Evidence>,
    /// The evidence, as sentences.
    pub shown: Option<String>,
    pub warnings: Vec<Warning>,
    pub noise: Option<NoiseView>,
    pub accuracy: Option<Accuracy>,
    /// Of a model that was fitted to words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub held_out: Option<HeldOut>,
}

/// What `auto` is learning.
#[derive(Serialize, Deserialize)]
pub(crate) struct ChosenView {
    pub name: String,
    pub why: String,
    #[serde(deserialize_with = "if_known")]
    pub spelling: Option<Spelling>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct NoiseView {
    pub answers: u64,
    pub error_rate: f64,
    pub disputed: u64,
    pub disputed_words: Vec<Vec<String>>,
}

/// The result of a session, or its best hypothesis so far.
#[derive(Serialize)]
pub(crate) struct ResultView {
    pub finished: bool,
    pub guarantee: Option<Guarantee>,
    /// `None` for a draft.
    pub round: Option<u64>,
    pub states: usize,
    #[serde(flatten)]
    pub findings: FindingsView,
    /// In the format that was asked for.
    #[serde(skip)]
    pub hypothesis: String,
}

/// The words that a teacher should ask again now.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct RecheckView {
    pub words: Vec<Vec<String>>,
    /// Whether they are those that the result rests on.
    pub covers_result: bool,
    /// For the next request.
    pub cursor: String,
}

/// The open question, without a hypothesis.
#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum OpenQuestion {
    Membership {
        words: Vec<Vec<String>>,
        #[serde(default)]
        tickets: Vec<Ticket>,
    },
    Equivalence,
    #[serde(other)]
    None,
}

/// In JSON it is a string.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Ticket(pub u64);

impl From<Ticket> for String {
    fn from(Ticket(number): Ticket) -> Self {
        number.to_string()
    }
}

impl TryFrom<String> for Ticket {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self)
    }
}
