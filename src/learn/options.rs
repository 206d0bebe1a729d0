//! What a user chooses about a run.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::model::word::Word;
use crate::named::Named;

/// How to learn.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Which algorithm.
    pub algorithm: Algorithm,
    /// Who checks a hypothesis.
    pub equivalence: Equivalence,
    /// Stop rather than pass this many states. The default depends on whether learning must end.
    pub max_states: Option<usize>,
    /// Stop rather than ask more than this many words.
    pub max_queries: u64,
    /// Words on which the black box does something that matters. They are asked first, and tests grow from them.
    pub examples: Vec<Word>,
    /// Expect some answers to be wrong. A word may then be asked again, and stand several times in one question.
    /// A Mealy machine's transition that really has several replies gets their [shares](crate::Machine::shares).
    pub unreliable: bool,
    /// Go on where the states seem to grow without end, as they do for a black box that counts or nests. Otherwise
    /// the run stops early there. A `max_states` above 1,024, or above 100,000 for a machine, implies this.
    pub keep_growing: bool,
    /// Expect the black box to be wrong on a few words every time. The result is the small Moore machine or DFA that is
    /// right on nearly every word, and is [`Fitted`](crate::Guarantee::Fitted). It needs [`Equivalence::Testing`].
    pub outliers: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Fast,
            equivalence: Equivalence::Teacher,
            max_states: None,
            max_queries: 5_000_000,
            examples: Vec::new(),
            unreliable: false,
            keep_growing: false,
            outliers: false,
        }
    }
}

impl Options {
    /// The defaults, for a black box that answers membership questions only.
    pub fn testing() -> Self {
        Self { equivalence: Equivalence::Testing(Testing::default()), ..Self::default() }
    }

    /// The parts that may change in mid-run, for an alphabet of the size `symbols`.
    pub(crate) fn setup(&self, symbols: usize) -> Setup {
        Setup { symbols, examples: self.examples.len(), equivalence: self.equivalence }
    }
}

/// The settings that may change in mid-run. Symbols and examples are only ever added.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Setup {
    pub symbols: usize,
    pub examples: usize,
    pub equivalence: Equivalence,
}

/// The two algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Algorithm {
    /// Few questions, and a minimal result wherever the semiring allows.
    Fast,
    /// Algorithm 1 of van Heerdt, Kupke, Rot and Silva, as printed.
    Paper,
}

impl Named for Algorithm {
    const ALL: &[(Self, &str, &str)] =
        &[(Self::Fast, "fast", "Few questions"), (Self::Paper, "paper", "Algorithm 1 of the paper, as printed")];
}

/// How a hypothesis is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "mode", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Equivalence {
    /// The teacher is asked.
    Teacher,
    /// By a sample of membership questions.
    Testing(Testing),
    /// By a suite that finds any difference from a target of at most `max_states` states.
    Exhaustive {
        /// The most states that the target may have.
        max_states: usize,
    },
}

impl Equivalence {
    /// `None` in the other modes.
    pub(crate) fn testing(self) -> Option<Testing> {
        if let Self::Testing(testing) = self { Some(testing) } else { None }
    }
}

/// The sample of [`Equivalence::Testing`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Testing {
    /// Words drawn for one hypothesis. By default the `effort` decides, with more as the hypothesis grows.
    pub tests: Option<u64>,
    /// The longest word drawn. By default most have up to about 128 symbols, and the few that look for limits 4,200.
    pub max_length: Option<usize>,
    /// The same seed draws the same words.
    pub seed: u64,
    /// How much the tests may cost.
    #[serde(default, skip_serializing_if = "Effort::is_normal")]
    pub effort: Effort,
    /// After its usual tests, a hypothesis gets more until it has stood for this long.
    #[serde(default, skip_serializing_if = "Option::is_none", with = "as_seconds")]
    pub seconds: Option<Duration>,
}

/// The price of testing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Effort {
    /// The fewest tests that catch the likely errors. It does not look for limits, keys or rare factors.
    Quick,
    /// It also finds limits, short keys and factors.
    #[default]
    Normal,
    /// It goes on to longer keys and rarer factors.
    Thorough,
}

impl Effort {
    fn is_normal(&self) -> bool {
        *self == Self::Normal
    }
}

impl Named for Effort {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Quick, "quick", "About 100 questions for a small result; finds the likely errors"),
        (Self::Normal, "normal", "About 1,300; also finds limits, short keys and factors"),
        (Self::Thorough, "thorough", "About 54,000; also finds longer keys and rarer factors"),
    ];
}

/// A duration is written as a number of seconds.
mod as_seconds {
    use std::time::Duration;

    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(time: &Option<Duration>, serializer: S) -> Result<S::Ok, S::Error> {
        time.map(|time| time.as_secs_f64()).serialize(serializer)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Option<Duration>, D::Error> {
        let seconds = Option::<f64>::deserialize(deserializer)?;
        seconds.map(Duration::try_from_secs_f64).transpose().map_err(Error::custom)
    }
}
