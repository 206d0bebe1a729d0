//! A learner as a session stores it.

use serde::{Deserialize, Serialize};

use crate::learner::{Basis, Snapshot, Stats};
use crate::word::Word;

/// All that a learner remembers beside the facts.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Checkpoint(pub(super) Snapshot);

impl Checkpoint {
    /// A learner that has concluded nothing, after `stats` have been asked.
    pub fn new(stats: Stats) -> Self {
        Self(Snapshot::new(Stats { states: 0, ..stats }))
    }

    pub fn stats(&self) -> Stats {
        self.0.stats
    }

    /// The last counterexample, if the hypothesis turned out to be right on it.
    pub fn mistaken(&self) -> Option<&Word> {
        self.0.mistaken.as_ref()
    }

    pub fn basis(&self) -> Basis {
        self.0.basis()
    }

    /// A learner that starts again, and no longer counts the `unanswered` words of the open question.
    pub fn restarted(&self, unanswered: usize) -> Self {
        Self::new(self.0.withdrawn(unanswered as u64))
    }
}
