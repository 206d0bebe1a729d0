//! What every learner says to its teacher.

use serde::{Deserialize, Serialize};

use crate::model::Guarantee;
use crate::model::word::Word;

/// What the learner wants next.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// The weights of these words, each given to [`observe`](super::Learner::observe).
    Membership(Vec<Word>),
    /// Whether [`hypothesis`](super::Learner::hypothesis) is right: [`accept`](super::Learner::accept) or [`refute`](super::Learner::refute).
    Equivalence,
    /// Nothing: the hypothesis is the result.
    Done(Guarantee),
}

/// What has been asked so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stats {
    /// The states of the table, or of the hypothesis once there is one.
    pub states: usize,
    /// Distinct words asked for learning.
    pub membership_queries: u64,
    /// Distinct words asked for testing.
    pub test_queries: u64,
    /// Hypotheses put to the teacher or to a suite.
    pub equivalence_queries: u64,
    /// The total length of the words asked.
    #[serde(default)]
    pub symbols: u64,
    /// The times that a word was asked again.
    #[serde(default)]
    pub repeats: u64,
    /// Words that the black box cannot answer.
    #[serde(default)]
    pub unanswerable: u64,
}

impl Stats {
    /// The words asked, for learning and for testing.
    pub(crate) fn queries(&self) -> u64 {
        self.membership_queries + self.test_queries
    }
}
