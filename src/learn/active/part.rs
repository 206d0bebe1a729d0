//! A learner of another kind of model within a learner. It reads the same facts in its own way.

use super::context::{Context, Step};
use super::seam::Shortcuts;
use crate::learn::problem::Problem;
use crate::model::{Answer, Facts, ModelKind};

/// Turns an answer of the whole problem, whose kind is given, into one of the part.
pub(super) type Reading = fn(Answer, &ModelKind) -> Answer;

pub(super) struct PartLearner {
    kind: ModelKind,
    learner: Box<dyn Shortcuts>,
    read: Reading,
    /// One for each of the whole problem's, so far.
    facts: Facts,
}

impl PartLearner {
    pub fn new(kind: ModelKind, learner: Box<dyn Shortcuts>, read: Reading) -> Self {
        Self { facts: Facts::new(&kind), kind, learner, read }
    }

    /// Takes a `step` of the learner, which may use an `allowance` of states.
    pub fn run<T>(
        &mut self,
        context: &Context,
        allowance: usize,
        step: impl FnOnce(&mut dyn Shortcuts, &Context) -> Step<T>,
    ) -> Step<T> {
        for (word, answer) in context.facts.since(self.facts.len()) {
            context.budget.tick(self.facts.len() + 1)?;
            self.facts.insert(&word, (self.read)(answer, &context.problem.kind));
        }
        let problem = Problem { allowance, ..context.problem.of_kind(&self.kind) };
        let own = Context { facts: &self.facts, ..Context::new(&problem, context.observations, context.budget) };
        step(&mut *self.learner, &own)
    }

    pub fn reset(&mut self) {
        self.facts = Facts::new(&self.kind);
        self.learner.reset();
    }
}
