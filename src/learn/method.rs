//! What a conversation needs from a way of learning. There is one for weighted automata, and one for machines.

use std::sync::Arc;

use super::active::{ObservationTable, Problem};
use super::evidence::Accuracy;
use super::experiment::Snapshot;
use super::options::{Equivalence, Testing};
use super::question::{Halt, Step};
use super::testing::{CompleteSuite, RandomSuite, RunSoFar, StateGraph, Suite};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::{Symbol, Word, distinct};

/// What every step of a method may read.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub problem: &'a Problem,
    pub budget: Budget<'a>,
}

/// What a closed table leads to.
pub(crate) enum Proposed<M> {
    Hypothesis {
        model: Arc<M>,
        states: usize,
    },
    /// The table must grow first. A word that shows why may be known.
    Relearn(Option<Word>),
}

/// A word on which a hypothesis is wrong.
pub(crate) struct Mistake<A> {
    pub word: Word,
    pub answer: A,
    pub predicted: A,
}

/// How an answer is made up.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    /// One output, which is right or wrong.
    Whole,
    /// One output for each symbol.
    Steps,
    /// One number, which may be off by this much of its size.
    Number { tolerance: f64 },
}

/// It holds the facts. All else that it must remember is in the [`ObservationTable`], and what it computes is a cache.
/// A step that lacks an answer halts with the words that it needs, and is begun again once they are known.
pub(crate) trait Method: Send {
    type Model: Send + Sync;
    type Answer: Send;

    /// A limit on states above this one was set by a user who wants a large result.
    const LARGEST_DEFAULT_LIMIT: usize;

    fn reading(&self) -> Reading;

    /// Takes printed `outputs` as a fact. One that contradicts another is refused.
    fn record(&mut self, problem: &mut Problem, word: &[Symbol], outputs: &[&str]) -> Result<()>;

    /// Drops every fact, and all that was computed from them.
    fn forget(&mut self, problem: &mut Problem);

    fn is_known(&self, word: &[Symbol]) -> bool;

    /// The fewest words to ask so that all of `words` are known.
    fn lacking(&self, mut words: Vec<Word>) -> Vec<Word> {
        words.retain(|word| !self.is_known(word));
        distinct(words)
    }

    /// Halts unless all of `words` are known.
    fn require(&self, words: Vec<Word>) -> Step<()> {
        let lacking = self.lacking(words);
        if lacking.is_empty() { Ok(()) } else { Err(Halt::Need(lacking)) }
    }

    /// Uses up the counterexample, and extends the table until it is closed.
    fn close(&mut self, table: &mut ObservationTable, scope: Scope) -> Step<()>;

    /// Makes the hypothesis of a closed table. The methods below are about that one.
    fn propose(&mut self, table: &ObservationTable, scope: Scope) -> Step<Proposed<Self::Model>>;

    /// Words on which the reference thinks that the hypothesis is wrong. They are asked before it is put forward.
    fn doubts(&mut self, _scope: Scope) -> Step<Vec<Word>> {
        Ok(Vec::new())
    }

    /// Words that will be needed if `counterexample` is one, to be asked along with it.
    fn foresee(&mut self, _table: &ObservationTable, _counterexample: &[Symbol], _scope: Scope) -> Step<Vec<Word>> {
        Ok(Vec::new())
    }

    /// The first of `words`, which are known, that the hypothesis is wrong on.
    fn mistake(&mut self, words: &[Word], scope: Scope) -> Step<Option<Mistake<Self::Answer>>>;

    /// The shortest such word among the facts that have not been checked yet.
    fn unchecked_mistake(&mut self, scope: Scope) -> Step<Option<Mistake<Self::Answer>>>;

    /// For each of `words`, whether the hypothesis gives its printed answer.
    fn fits(&mut self, words: &[Word], answers: &[Vec<&str>], budget: Budget) -> Result<Vec<bool>>;

    /// The words that some states exist for alone.
    fn lone_words(&mut self, table: &ObservationTable, scope: Scope) -> Step<Vec<Word>>;

    /// How close the hypothesis has come to the facts that it was not made from, if its numbers are inexact.
    fn accuracy(&mut self, _table: &ObservationTable, _scope: Scope) -> Step<Option<Accuracy>> {
        Ok(None)
    }

    /// Cuts `tests` short where the black box's numbers would leave their range.
    fn keep_in_range(&self, _tests: &mut [Word], _budget: Budget) -> Result<()> {
        Ok(())
    }

    /// The hypothesis as the tester sees it. The alphabet is not empty.
    fn graph(&self, model: &Self::Model, table: &ObservationTable, budget: Budget) -> Result<StateGraph>;

    /// The suite that finds any difference from a target of at most `max_states` states.
    fn complete_suite(
        &self,
        model: &Self::Model,
        table: &ObservationTable,
        max_states: usize,
        scope: Scope,
    ) -> Result<CompleteSuite>;

    /// The suite of `model`, which is the hypothesis of the table in `state`.
    fn suite(&self, model: &Self::Model, state: &Snapshot, scope: Scope) -> Result<Suite> {
        let Scope { problem, budget } = scope;
        let testing = match problem.options.equivalence {
            Equivalence::Testing(testing) => testing,
            Equivalence::Teacher | Equivalence::Exhaustive { .. } => Testing::default(),
        };
        let run = RunSoFar {
            testing,
            examples: &problem.options.examples,
            history: &state.history,
            longest_in_table: state.table.longest_word(),
            is_constant: problem.is_constant,
        };
        // Over no symbols there is one word, and the table has it.
        let sample = match problem.alphabet.len() {
            0 => None,
            _ => Some(RandomSuite::new(self.graph(model, &state.table, budget)?, &run)),
        };
        let Equivalence::Exhaustive { max_states } = problem.options.equivalence else {
            return Ok(Suite::new(sample, None));
        };
        let complete = self.complete_suite(model, &state.table, max_states, scope)?;
        Ok(Suite::new(sample, Some(complete)))
    }

    /// An equal model that is a better result, and its number of states.
    fn polish(&self, _model: &Self::Model, _scope: Scope) -> Result<Option<(Self::Model, usize)>> {
        Ok(None)
    }

    /// Fails if a hypothesis that is right is still no result.
    fn check_result(&self, _model: &Self::Model) -> Result<()> {
        Ok(())
    }

    /// Some hypothesis from a table that is not closed, where that is cheap.
    fn draft(&mut self, table: &ObservationTable, scope: Scope) -> Step<Option<Self::Model>>;

    /// Says that the table has been replaced by a saved one.
    fn resume(&mut self);

    /// Why learning may have run into a limit, and what to try.
    fn likely_cause(&self, problem: &Problem) -> String;
}
