//! What a learner saves. It is stored, so a field may be added with a default, and none may change.

use serde::{Deserialize, Serialize};

use super::Guarantee;
use super::strategy::Table;
use crate::{Code, Result, Word};

/// The format of a saved learner. A later one must go on reading this.
const FORMAT: u32 = 1;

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
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Phase {
    Learning,
    /// The table is closed, and its hypothesis is about to be put forward.
    Proposing,
    Asking,
    /// Suite words before `position` have been asked, `fresh` of them for the first time.
    Testing {
        position: u64,
        fresh: u64,
    },
    Accepted(Guarantee),
}

/// All that a learner remembers beside the facts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    format: u32,
    pub(super) phase: Phase,
    pub table: Table,
    /// The open membership question.
    pub(super) open: Vec<Word>,
    /// Whether `open` has been put to the teacher, and so counted.
    pub(super) asked: bool,
    /// A counterexample that has not been checked yet.
    pub(super) claimed: Option<Word>,
    /// The last claimed counterexample, if the hypothesis was right on it.
    pub mistaken: Option<Word>,
    pub stats: Stats,
}

impl Snapshot {
    pub fn new(stats: Stats) -> Self {
        let (phase, table) = (Phase::Learning, Table::default());
        Self { format: FORMAT, phase, table, open: Vec::new(), asked: false, claimed: None, mistaken: None, stats }
    }

    /// The count of the words that this phase asks.
    pub(super) fn counter(&mut self) -> &mut u64 {
        let Stats { test_queries, membership_queries, .. } = &mut self.stats;
        if matches!(self.phase, Phase::Testing { .. }) { test_queries } else { membership_queries }
    }

    /// The counts, had `words` of the open question not been asked.
    pub fn withdrawn(&self, words: u64) -> Stats {
        let mut earlier = Self { phase: self.phase.clone(), ..Self::new(self.stats) };
        *earlier.counter() = earlier.counter().saturating_sub(words);
        earlier.stats
    }

    pub fn parse(text: &str) -> Result<Self> {
        match serde_json::from_str::<Self>(text) {
            Ok(snapshot) if snapshot.format == FORMAT => Ok(snapshot),
            Ok(_) => Err(Code::Unsupported.because("the learner was saved by a later version of wfalearn")),
            Err(error) => Err(Code::Malformed.because(format!("not a saved learner: {error}"))),
        }
    }
}
