//! A learner as a session stores it.

use serde::{Deserialize, Serialize};

use crate::learner::{Accuracy, Basis, Evidence, NoiseReport, Setup, Snapshot, Stats};
use crate::word::Word;

/// All that a learner remembers beside the facts.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Checkpoint(pub(super) Snapshot);

impl Checkpoint {
    /// A learner that has not begun.
    pub fn new() -> Self {
        Self(Snapshot::new(Stats::default()))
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

    /// What the latest hypothesis has been seen to be right on. A learner of 0.1.0 has kept no count.
    pub fn evidence(&self) -> Option<Evidence> {
        self.0.findings.map(|findings| findings.evidence)
    }

    /// Whether there have been answers, and all the same.
    pub fn is_constant(&self) -> bool {
        self.0.findings.is_some_and(|findings| findings.is_constant && findings.evidence.words > 0)
    }

    /// The words that some states of the result exist for alone.
    pub fn lone_words(&self) -> &[Word] {
        &self.0.lone
    }

    /// The latest counterexamples, the newest first.
    pub fn surprises(&self) -> &[Word] {
        &self.0.surprises
    }

    pub fn noise(&self) -> Option<&NoiseReport> {
        self.0.noise.as_ref()
    }

    pub fn accuracy(&self) -> Option<Accuracy> {
        self.0.accuracy
    }

    /// Counts `words` that cannot be answered before the learner hears of them, which then counts for itself.
    pub fn count_unanswerable(&mut self, words: u64) {
        self.0.stats.unanswerable += words;
    }

    /// Whether it has gone back to learning since its last hypothesis.
    pub fn is_learning(&self) -> bool {
        self.0.is_learning()
    }

    /// Says what it has been learning with, if it does not know, so that it will notice a change.
    pub fn assume(&mut self, setup: Setup) {
        self.0.setup.get_or_insert(setup);
    }

    /// A learner that starts again, and no longer counts the `unanswered` words of the open question.
    pub fn restarted<'a>(&self, unanswered: impl Iterator<Item = &'a Word>) -> Self {
        Self(self.0.restarted(unanswered))
    }
}
