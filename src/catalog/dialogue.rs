//! The seam between a session and its learner: facts and verdicts in, questions out.

use std::sync::Arc;

use super::auto::{Adviser, Race};
use super::checkpoint::Checkpoint;
use super::erased::{AnyAutomaton, AnyLearner, Next};
use super::kind::ModelKind;
use super::model::Model;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::learn::{Event, Guarantee, Options, Stats};
use crate::model::word::{Alphabet, Symbol};

/// A learner of any kind of model.
pub(crate) struct Dialogue {
    kind: ModelKind,
    learner: Box<dyn AnyLearner>,
    adviser: Option<Adviser>,
}

impl Dialogue {
    /// Fails if `kind` cannot support the options.
    pub fn new(kind: &ModelKind, alphabet: Alphabet, options: Options) -> Result<Self> {
        let learner = match kind.written().is_auto() {
            true => Box::new(Race::new(alphabet, options)?),
            false => kind.erased().learner(alphabet, options)?,
        };
        Ok(Self { kind: kind.clone(), learner, adviser: None })
    }

    /// Keeps some facts for [`with_other_kinds`](Self::with_other_kinds). There must be none yet.
    pub fn look_for_other_kinds(&mut self, alphabet: &Alphabet) {
        let has_others =
            !self.kind.written().is_auto() && !self.kind.is_mealy() && self.kind.written().tables.is_none();
        self.adviser = has_others.then(|| Adviser::new(alphabet.clone()));
    }

    /// Adds to a limit the name of another kind of model, if one fits the facts.
    pub fn with_other_kinds(&self, mut error: Error) -> Error {
        let is_limit = matches!(error.code, Code::MaxStates | Code::MaxQueries | Code::MaxSeconds);
        let adviser = self.adviser.as_ref().filter(|_| is_limit);
        if let Some(advice) = adviser.and_then(|adviser| adviser.advice(&self.kind, &self.checkpoint().basis())) {
            error.detail = format!("{} {advice}", error.detail);
        }
        error
    }

    fn model(&self, automaton: Arc<dyn AnyAutomaton>) -> Model {
        let chosen = self.learner.runner().and_then(|runner| ModelKind::chosen(runner).ok());
        Model::unnamed(chosen.unwrap_or_else(|| self.kind.clone()), automaton)
    }

    /// From now on an answer is a vote, and a word may be asked again.
    pub fn expect_errors(&mut self) {
        self.learner.expect_errors();
    }

    /// The `answer` is `None` if the black box has none.
    pub fn observe(&mut self, word: &[Symbol], answer: Option<&str>) -> Result<()> {
        if let Some((adviser, answer)) = self.adviser.as_mut().zip(answer) {
            adviser.observe(word, answer);
        }
        self.learner.observe(word, answer)
    }

    /// Lets a model of this kind that is thought to be close steer the questions.
    pub fn set_reference(&mut self, reference: &Model, budget: Budget) -> Result<()> {
        self.learner.set_reference(reference.erased(), budget)
    }

    /// Says that the hypothesis in question is right.
    pub fn accept(&mut self, guarantee: Guarantee) {
        self.learner.accept(guarantee);
    }

    /// Says that the hypothesis is wrong on `word`.
    pub fn refute(&mut self, word: &[Symbol]) -> Result<()> {
        self.learner.refute(word)
    }

    pub fn set_limits(&mut self, max_states: usize, max_queries: u64) {
        self.learner.set_limits(max_states, max_queries);
    }

    /// Computes until there is a question.
    pub fn step(&mut self, budget: Budget) -> Result<Next> {
        self.learner.step(budget)
    }

    pub fn hypothesis(&self) -> Option<Model> {
        self.learner.hypothesis().map(|automaton| self.model(automaton))
    }

    /// Some model from a learner that has no hypothesis yet.
    pub fn draft(&mut self, budget: Budget) -> Result<Option<Model>> {
        Ok(self.learner.draft(budget)?.map(|automaton| self.model(automaton)))
    }

    /// What has happened since the last call, each with the counts at that time.
    pub fn take_events(&mut self) -> Vec<(Event<Model, String>, Stats)> {
        let events = self.learner.take_events().into_iter();
        let model = |automaton| self.model(automaton);
        events.map(|(event, stats)| (event.map(model, |answer| answer), stats)).collect()
    }

    pub fn stats(&self) -> Stats {
        self.learner.stats()
    }

    pub fn checkpoint(&self) -> Checkpoint {
        self.learner.checkpoint()
    }

    /// Goes on from `checkpoint`. The same facts must be observed again.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.learner.restore(checkpoint);
    }

    /// Adds to a limit what is likely wrong, and what to try.
    pub fn with_advice(&self, error: Error) -> Error {
        self.learner.with_advice(error)
    }
}
