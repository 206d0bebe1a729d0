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
    /// A Mealy machine's answers and refusals, in order. They are counted again for each new class of replies.
    log: Vec<(WordId, Option<Answer>)>,
    /// The revisions before the last such count.
    earlier_revisions: usize,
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
            log: Vec::new(),
            earlier_revisions: 0,
        }
    }

    /// Takes an answer, or `None` if the black box had none, and keeps the facts equal to the beliefs.
    pub fn add(&mut self, word: &[Symbol], answer: Option<&Answer>) {
        let change = self.count_vote(word, answer);
        if self.facts.kind.is_mealy() {
            self.log.extend(self.votes.words.find(word).map(|id| (id, answer.cloned())));
        }
        match change {
            BeliefChange::NewClass => self.count_again(),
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

    fn count_again(&mut self) {
        let earlier_revisions = self.revisions() + 1;
        let fresh = Self { votes: self.votes.emptied(), earlier_revisions, ..Self::new(&self.facts.kind) };
        let old = std::mem::replace(self, fresh);
        for (id, answer) in &old.log {
            self.add(&old.votes.words.word(*id), answer.as_ref());
        }
    }

    /// Every answer of a Mealy machine, with its word.
    pub(super) fn answers(&self) -> impl Iterator<Item = (Word, &Answer)> {
        self.log.iter().filter_map(|(id, answer)| Some((self.votes.words.word(*id), answer.as_ref()?)))
    }

    /// `word`, as often as it must be asked to have had this number of `answers`.
    pub(super) fn until_answered(&self, word: &[Symbol], answers: u32) -> Vec<Word> {
        let votes = self.votes.of_word(word);
        let lacking = if votes.is_refused() { 0 } else { answers.saturating_sub(votes.answers) };
        vec![word.to_vec(); lacking as usize]
    }

    /// How often some facts have been withdrawn.
    pub(super) fn revisions(&self) -> usize {
        self.earlier_revisions + self.votes.overturns.len()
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
        checks.overturns != self.revisions()
    }

    pub fn is_refused(&self, word: &[Symbol]) -> bool {
        self.votes.of_word(word).is_refused()
    }

    /// Whether some answer leads, so that `word` is no new test.
    pub fn has_leader(&self, word: &[Symbol]) -> bool {
        self.votes.standing(word).has_leader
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
