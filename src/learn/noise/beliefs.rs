//! The facts that follow from the votes, and the counts that a user is told.

use hashbrown::HashSet;

use super::jitter::Jitter;
use super::report::{Checks, NoiseReport};
use super::votes::{BeliefChange, Votes};
use crate::model::word::{Symbol, Word, WordId};
use crate::model::{Answer, Facts, ModelKind, Tally};

#[derive(Clone)]
pub(crate) struct Beliefs {
    pub votes: Votes,
    /// The answers that lead by enough.
    pub facts: Facts,
    pub report: NoiseReport,
    /// The words that have had an answer.
    pub tally: Tally,
    /// How often a word has been asked beyond its first time.
    repeats: u64,
    /// Each word whose belief an answer has put in doubt, in order.
    pub(super) shaken: Vec<Word>,
}

impl Beliefs {
    pub fn new(kind: &ModelKind) -> Self {
        Self {
            votes: Votes::new(kind),
            facts: Facts::new(kind),
            report: NoiseReport::default(),
            tally: Tally::default(),
            repeats: 0,
            shaken: Vec::new(),
        }
    }

    /// Takes an answer, or `None` if the black box had none, and keeps the facts equal to the beliefs.
    pub fn add(&mut self, word: &[Symbol], answer: Option<&Answer>) {
        match self.count_vote(word, answer) {
            BeliefChange::None => {}
            BeliefChange::New => self.record(word),
            BeliefChange::Overturned => {
                self.facts = Facts::new(&self.facts.kind);
                for id in 0..self.votes.words.len() {
                    self.record(&self.votes.words.word(id));
                }
            }
        }
    }

    fn record(&mut self, word: &[Symbol]) {
        if let Some((part, answer)) = self.votes.belief(word) {
            self.facts.insert(part, answer);
        }
    }

    fn count_vote(&mut self, word: &[Symbol], answer: Option<&Answer>) -> BeliefChange {
        let before = self.votes.of_word(word);
        self.repeats += u64::from(before.answers + before.refusals > 0);
        let Some(answer) = answer else { return self.votes.refuse(word) };
        let change = self.votes.add(word, answer);
        self.report.answers += 1;
        self.report.wrong = self.votes.rate.dissents;
        if before.answers == 0 {
            self.tally.add(word);
        }
        if self.votes.of_word(word).is_disputed && !before.is_disputed {
            self.report.dispute(word);
        }
        if self.votes.standing(word).is_shaky {
            self.shaken.push(word.to_vec());
        }
        change
    }

    /// The standard deviation of a measured answer, relative to its size, if repeats have shown one.
    pub fn jitter(&self) -> f64 {
        self.votes.jitter.as_ref().map_or(0.0, Jitter::deviation)
    }

    /// Whether a belief has been overturned since the last spot check, when the table was begun again.
    pub fn has_overturned(&self, checks: Checks) -> bool {
        checks.overturns != self.votes.overturns.len()
    }

    pub fn is_refused(&self, word: &[Symbol]) -> bool {
        self.votes.of_word(word).is_refused()
    }

    /// Whether some answer leads, so that `word` is no new test.
    pub fn has_leader(&self, word: &[Symbol]) -> bool {
        self.votes.standing(word).lead > 0
    }

    /// How many words of `question` have never been asked, and how many repeats there will have been in all.
    pub fn count(&self, question: &[Word]) -> (u64, u64) {
        let new: HashSet<&Word> = question.iter().filter(|word| self.votes.words.find(word).is_none()).collect();
        (new.len() as u64, self.repeats + (question.len() - new.len()) as u64)
    }

    /// Every word that has been asked, or answered unasked, from the id `first` on.
    pub(super) fn words(&self, first: WordId) -> impl Iterator<Item = Word> {
        (first..self.votes.words.len()).map(|id| self.votes.words.word(id))
    }
}
