//! A registered automaton as the teacher of a session.

use std::sync::Arc;

use fastrand::Rng;

use super::pool::return_free_memory;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::learn::{Experiment, ModelLearner};
use crate::limits::Limits;
use crate::model::weighted::equivalence::Wanted;
use crate::model::word::{PREFETCHED, Word, random_word};
use crate::model::{Fact, Model, Oracle};
use crate::server::wire::Verdict;

/// From this number of states on, the oracle's cache is freed before a proof, which needs as much memory again.
const LARGE_TARGET: usize = 768;
/// Of the word that checks a proof by rank.
const CHECKED_LENGTH: usize = 16;

pub(crate) struct RegisteredTeacher {
    target: Model,
    limits: Limits,
    pub oracle: Oracle,
    /// Its answer to the last equivalence question.
    last_verdict: Option<Verdict>,
}

impl RegisteredTeacher {
    pub(super) fn new(target: Model, limits: Limits) -> Self {
        Self { oracle: target.oracle_within(limits), target, limits, last_verdict: None }
    }

    /// Answers the open membership question, and adds the new facts to `facts`.
    pub(super) fn answer(&mut self, experiment: &mut Experiment, facts: &mut Vec<Fact>, budget: Budget) -> Result<()> {
        let answers =
            (self.oracle)(&experiment.snapshot.open, budget).map_err(|error| experiment.with_advice(error))?;
        let words = std::mem::take(&mut experiment.snapshot.open);
        let observations = Arc::make_mut(&mut experiment.observations);
        for (words, answers) in words.chunks(PREFETCHED).zip(answers.chunks(PREFETCHED)) {
            observations.facts.prefetch(words);
            for (word, answer) in words.iter().zip(answers) {
                observations.observe(word, Some(answer.clone()));
            }
        }
        facts.extend(words.into_iter().zip(answers));
        Ok(())
    }

    /// Answers the open equivalence question.
    pub(super) fn judge(&mut self, learner: &mut ModelLearner, budget: Budget) -> Result<()> {
        if self.target.states() >= LARGE_TARGET {
            self.oracle = self.target.oracle_within(self.limits);
            return_free_memory();
        }
        let experiment = &mut learner.experiment;
        let counterexample = self.counterexample(experiment, budget).map_err(|error| experiment.with_advice(error))?;
        match &counterexample {
            Some(word) => experiment.refute(word)?,
            None => experiment.accept(self.target.guarantee()),
        }
        let verdict = Verdict { round: learner.stats().equivalence_queries, counterexample };
        if self.last_verdict.replace(verdict.clone()) == Some(verdict) {
            return Err(
                Code::Precision.because("rounding decides whether the hypothesis is right; loosen the tolerance")
            );
        }
        Ok(())
    }

    fn counterexample(&self, experiment: &Experiment, budget: Budget) -> Result<Option<Word>> {
        let hypothesis =
            experiment.hypothesis().ok_or_else(|| Code::Internal.because("a question has no hypothesis"))?;
        if experiment.learner.has_invertible_block() && self.is_proved_by_rank(hypothesis, budget)? {
            return Ok(None);
        }
        hypothesis.counterexample(&self.target, Wanted::Any, budget)
    }

    /// For the `hypothesis` of a table whose block is invertible. If it has as many states as the target, then the block
    /// has the target's rank, and so determines it (Fliess, 1974). Modulo a prime one random word still checks the
    /// learner's arithmetic; other weights have been solved for exactly.
    fn is_proved_by_rank(&self, hypothesis: &Model, budget: Budget) -> Result<bool> {
        let symbols = hypothesis.alphabet().len();
        if hypothesis.states() != self.target.states() || symbols == 0 {
            return Ok(false);
        }
        if hypothesis.kind.modulus().is_none() {
            return Ok(true);
        }
        let word = random_word(&mut Rng::with_seed(0), CHECKED_LENGTH, symbols);
        Ok(hypothesis.evaluate(word.clone(), budget)? == self.target.evaluate(word, budget)?)
    }
}
