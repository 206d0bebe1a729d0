//! What a list shows of a session.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::limits::SessionLimits;
use super::shown::{describe_accuracy, describe_evidence, describe_noise};
use crate::catalog::Candidate;
use crate::error::Error;
use crate::io::Warning;
use crate::io::json::{Each, word_json};
use crate::learn::{Accuracy, Evidence, Guarantee, NoiseReport, Stage, Stats};
use crate::model::word::{Alphabet, Word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Running,
    Waiting,
    Done,
    Stopped,
}

impl Status {
    pub const ALL: [Self; 4] = [Self::Running, Self::Waiting, Self::Done, Self::Stopped];
    /// Those in which nothing happens until a client changes something.
    pub const OVER: [Self; 2] = [Self::Done, Self::Stopped];

    pub fn name(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Waiting => "waiting",
            Self::Done => "done",
            Self::Stopped => "stopped",
        }
    }
}

/// What a session shows beside its settings.
#[derive(Serialize, Deserialize)]
pub(crate) struct Summary {
    pub guarantee: Option<Guarantee>,
    pub reason: Option<Error>,
    pub stats: Stats,
    /// `None` if it was stored by 0.1.0, which did not count `stats.symbols` either.
    #[serde(default)]
    pub evidence: Option<Evidence>,
    #[serde(default)]
    pub warnings: Vec<Warning>,
    /// The words that some states exist for alone, and that have been asked only once.
    #[serde(default)]
    pub lone: Vec<Word>,
    #[serde(default)]
    pub noise: Option<NoiseReport>,
    #[serde(default)]
    pub accuracy: Option<Accuracy>,
    /// What `auto` is learning.
    #[serde(default)]
    pub chosen: Option<Candidate>,
    /// `None` once the session is over.
    #[serde(default)]
    pub stage: Option<Stage>,
    #[serde(default)]
    pub tests_left: Option<u64>,
    pub limits: SessionLimits,
    pub seconds: f64,
}

impl Summary {
    /// The fields that say what has been shown, wherever a session or its result appears.
    pub fn findings(&self, alphabet: &Alphabet) -> Value {
        let mut warnings = self.warnings.clone();
        if !self.lone.is_empty() {
            warnings.push(Warning::lone_words(&self.lone, alphabet));
        }
        let noise = self.noise.as_ref().map(|noise| {
            json!({
                "answers": noise.answers,
                "error_rate": noise.error_rate(),
                "disputed": noise.disputed,
                "disputed_words": Each(noise.disputed_words.iter().map(|word| word_json(alphabet, word))),
            })
        });
        let shown = self.evidence.filter(|_| self.guarantee.is_some()).map(|evidence| {
            let noise = self.noise.as_ref().map(describe_noise);
            let sentences = [Some(describe_evidence(evidence)), self.accuracy.map(describe_accuracy), noise];
            sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
        });
        let chosen = self
            .chosen
            .as_ref()
            .map(|chosen| json!({"name": chosen.name, "why": chosen.why, "spelling": chosen.spelling}));
        json!({"chosen": chosen, "evidence": self.evidence, "shown": shown, "warnings": warnings, "noise": noise, "accuracy": self.accuracy})
    }
}
