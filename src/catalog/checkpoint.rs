//! A learner as a session stores it.

use serde::{Deserialize, Serialize};

use super::choice::{Candidate, Choice};
use crate::learn::{Accuracy, Basis, Evidence, NoiseReport, Setup, Snapshot, Stage, Stats};
use crate::model::word::Word;

/// All that a learner remembers beside the facts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    #[serde(flatten)]
    pub(super) snapshot: Snapshot,
    /// `None` unless the kind is `auto`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) choice: Option<Choice>,
}

impl Checkpoint {
    /// A learner that has not begun.
    pub fn new() -> Self {
        Self::of(Snapshot::new(Stats::default()))
    }

    pub(super) fn of(snapshot: Snapshot) -> Self {
        Self { snapshot, choice: None }
    }

    /// What `auto` is learning.
    pub fn chosen(&self) -> Option<&Candidate> {
        self.choice.as_ref()?.current.as_ref()
    }

    pub fn stage(&self) -> Stage {
        match &self.choice {
            Some(choice) if choice.current.is_none() => Stage::Choosing,
            _ => self.snapshot.stage(),
        }
    }

    /// About how many questions the tests will ask after the open one, if the hypothesis passes them.
    pub fn tests_left(&self) -> Option<u64> {
        self.snapshot.tests_left()
    }

    pub fn stats(&self) -> Stats {
        self.snapshot.stats
    }

    /// The last counterexample, if the hypothesis turned out to be right on it.
    pub fn mistaken(&self) -> Option<&Word> {
        self.snapshot.mistaken.as_ref()
    }

    pub fn basis(&self) -> Basis {
        self.snapshot.basis()
    }

    /// What the latest hypothesis has been seen to be right on. A learner of 0.1.0 has kept no count.
    pub fn evidence(&self) -> Option<Evidence> {
        self.snapshot.findings.map(|findings| findings.evidence)
    }

    /// Whether there have been answers, and all the same.
    pub fn is_constant(&self) -> bool {
        self.snapshot.findings.is_some_and(|findings| findings.is_constant && findings.evidence.words > 0)
    }

    /// The words that some states of the result exist for alone.
    pub fn lone_words(&self) -> &[Word] {
        &self.snapshot.lone
    }

    /// The latest counterexamples, the newest first.
    pub fn counterexamples(&self) -> &[Word] {
        &self.snapshot.counterexamples
    }

    pub fn noise(&self) -> Option<&NoiseReport> {
        self.snapshot.noise.as_ref()
    }

    pub fn accuracy(&self) -> Option<Accuracy> {
        self.snapshot.accuracy
    }

    /// Counts `words` that cannot be answered before the learner hears of them, which then counts for itself.
    pub fn count_unanswerable(&mut self, words: u64) {
        self.snapshot.stats.unanswerable += words;
    }

    /// Whether it has gone back to learning since its last hypothesis.
    pub fn is_learning(&self) -> bool {
        self.snapshot.is_learning()
    }

    /// Says what it has been learning with, if it does not know, so that it will notice a change.
    pub fn assume(&mut self, setup: Setup) {
        self.snapshot.setup.get_or_insert(setup);
    }

    /// A learner that starts again, and no longer counts the `unanswered` words of the open question.
    pub fn restarted<'a>(&self, unanswered: impl Iterator<Item = &'a Word>) -> Self {
        Self::of(self.snapshot.restarted(unanswered))
    }
}
