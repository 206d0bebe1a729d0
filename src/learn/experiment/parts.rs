//! What a conversation holds, and what its teacher and its owner can tell it.

use std::sync::Arc;

use super::advice::advise;
use super::event::EventLog;
use super::snapshot::{Findings, Phase, Snapshot};
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::learn::active::Problem;
use crate::learn::method::{Method, Scope};
use crate::learn::noise::Repeats;
use crate::learn::question::{Guarantee, Halt, Stats};
use crate::learn::testing::Suite;
use crate::model::word::{Symbol, total_length};

pub(crate) struct Conversation<M: Method> {
    pub(in crate::learn) problem: Problem,
    pub(in crate::learn) method: M,
    pub(super) state: Snapshot,
    /// `None` unless answers may be wrong.
    pub(super) repeats: Option<Repeats>,
    pub(super) hypothesis: Option<Arc<M::Model>>,
    /// The form in which the hypothesis is given out, once it has been accepted.
    pub(super) result: Option<Arc<M::Model>>,
    /// Of the hypothesis. It is built when it is first needed.
    pub(super) suite: Option<Suite>,
    /// The examples before this one are known.
    pub(super) examples_known: usize,
    pub events: EventLog<Arc<M::Model>, M::Answer>,
}

impl<M: Method> Conversation<M> {
    pub(in crate::learn) fn new(method: M, problem: Problem) -> Self {
        let state = Snapshot::new(Stats::default());
        Self {
            problem,
            method,
            state,
            repeats: None,
            hypothesis: None,
            result: None,
            suite: None,
            examples_known: 0,
            events: EventLog::new(),
        }
    }

    /// From now on an answer is a vote, and a word may be asked again. There must be no facts yet.
    pub fn expect_errors(&mut self) {
        self.repeats = Some(Repeats::new(self.method.reading()));
    }

    /// Says that the hypothesis in question is right.
    pub fn accept(&mut self, guarantee: Guarantee) {
        if matches!(self.state.phase, Phase::Asking) {
            self.state.phase = Phase::Accepted(guarantee);
        }
    }

    /// Says that the hypothesis is wrong on `word`.
    pub fn refute(&mut self, word: &[Symbol]) -> Result<()> {
        self.problem.alphabet.check(word)?;
        if matches!(self.state.phase, Phase::Asking | Phase::Accepted(_)) {
            self.state.claimed = Some(word.to_vec());
        }
        Ok(())
    }

    pub fn hypothesis(&self) -> Option<&Arc<M::Model>> {
        self.result.as_ref().or(self.hypothesis.as_ref())
    }

    /// The hypothesis of a conversation that is over.
    pub(in crate::learn) fn result(self) -> Result<M::Model>
    where
        M::Model: Clone,
    {
        let missing = || Code::NoHypothesis.because("learning ended without a result");
        self.result.map(Arc::unwrap_or_clone).ok_or_else(missing)
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.state
    }

    /// Goes on from `snapshot`. The same facts must be observed again.
    pub fn resume(&mut self, snapshot: Snapshot) {
        self.events.resume(snapshot.basis());
        self.state = snapshot;
        self.method.resume();
        self.hypothesis = None;
        self.result = None;
        self.examples_known = 0;
    }

    pub fn set_limits(&mut self, max_states: usize, max_queries: u64) {
        self.problem.max_states = max_states;
        self.problem.options.max_queries = max_queries;
    }

    /// A model for a table that has not yet led to a hypothesis.
    pub fn draft(&mut self, budget: Budget) -> Result<Option<M::Model>> {
        if self.repeats.as_ref().is_some_and(|repeats| repeats.has_overturned(self.state.checks)) {
            return Ok(None);
        }
        match self.method.draft(&self.state.table, Scope { problem: &self.problem, budget }) {
            Ok(draft) => Ok(draft),
            Err(Halt::Need(_)) => Ok(None),
            Err(Halt::Fail(error)) => Err(error),
        }
    }

    /// Adds to a limit what is likely wrong, and what to try.
    pub fn with_advice(&self, error: Error) -> Error {
        advise(error, &self.problem.alphabet, &self.state, self.method.likely_cause(&self.problem))
    }

    /// Also fills in the counts that 0.1.0 did not save.
    pub(super) fn findings(&mut self) -> &mut Findings {
        if self.state.findings.is_none() {
            let open = if self.state.asked { total_length(&self.state.open) } else { 0 };
            self.state.stats.symbols = self.problem.tally.symbols + open;
            self.state.tests_at_last_change = self.state.stats.test_queries;
        }
        self.state.findings.get_or_insert_default()
    }
}
