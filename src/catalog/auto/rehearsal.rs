//! Tries a candidate without asking the black box anything.

use std::cell::Cell;

use super::candidates::read;
use crate::budget::Budget;
use crate::catalog::choice::Candidate;
use crate::catalog::erased::Next;
use crate::catalog::kind::ModelKind;
use crate::error::{Code, Result};
use crate::learn::Options;
use crate::model::word::{Alphabet, Word, total_length};

/// A rehearsal is small, so that it costs little beside the run.
const MOST_STATES: usize = 32;
const MOST_TROPICAL_STATES: usize = 8;
const MOST_WORDS: u64 = 20_000;
/// Of the budget. Weighing a word checks it at each symbol.
const LEAST_CHECKS: u64 = 20_000;
const CHECKS_A_SYMBOL: u64 = 8;

/// Gives answers in the place of the black box, and fails if it cannot.
pub(super) type StandIn<'a> = &'a mut dyn FnMut(&[Word], Budget) -> Result<Vec<String>>;

pub(super) struct Rehearsal<'a> {
    pub alphabet: &'a Alphabet,
    /// A model must be right on these.
    pub words: &'a [Word],
    pub stand_in: StandIn<'a>,
}

impl Rehearsal<'_> {
    /// The states of a model of this kind that fits, if one with at most `most` is found.
    pub fn states(&mut self, candidate: &Candidate, most: usize, budget: Budget) -> Option<usize> {
        let checks = Cell::new(0);
        let most_checks = LEAST_CHECKS + CHECKS_A_SYMBOL * total_length(self.words);
        let check = || {
            checks.set(checks.get() + 1);
            if checks.get() > most_checks { Err(Code::Cancelled.because("it takes too long")) } else { budget.check() }
        };
        let most = most.min(if candidate.is_tropical() { MOST_TROPICAL_STATES } else { MOST_STATES });
        self.learn(candidate, most, Budget::new(&check)).ok().flatten()
    }

    fn learn(&mut self, candidate: &Candidate, most: usize, budget: Budget) -> Result<Option<usize>> {
        let options = Options { max_states: Some(most), max_queries: MOST_WORDS, ..Options::default() };
        let mut learner = ModelKind::chosen(candidate)?.erased().learner(self.alphabet.clone(), options)?;
        let mut words = self.words.to_vec();
        loop {
            for (word, answer) in words.iter().zip((self.stand_in)(&words, budget)?) {
                let Some(answer) = read(candidate, &answer) else { return Ok(None) };
                learner.observe(word, Some(&answer))?;
            }
            // A hypothesis is put forward only when it fits every fact.
            match learner.step(budget)? {
                Next::Membership(more) => words = more,
                _ => return Ok(Some(learner.stats().states)),
            }
        }
    }
}
