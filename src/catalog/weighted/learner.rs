//! A [`Learner`] whose weights are text.

use std::sync::Arc;

use super::automaton::WeightedAutomaton;
use crate::budget::Budget;
use crate::catalog::checkpoint::Checkpoint;
use crate::catalog::erased::{AnyAutomaton, AnyEvent, AnyLearner, Next};
use crate::error::{Error, Result};
use crate::learner::{Algebra, Guarantee, Learner, Options, Question, Stats};
use crate::semiring::Semiring;
use crate::word::{Alphabet, Symbol};

pub(super) struct WeightedLearner<S: Semiring> {
    algebra: Algebra<S>,
    learner: Learner<S>,
}

impl<S: Semiring> WeightedLearner<S> {
    pub fn new(algebra: Algebra<S>, alphabet: Alphabet, options: Options) -> Result<Self> {
        let mut learner = Learner::new(algebra.clone(), alphabet, options)?;
        learner.events.switch_on();
        Ok(Self { algebra, learner })
    }
}

impl<S: Semiring> AnyLearner for WeightedLearner<S> {
    fn observe(&mut self, word: &[Symbol], answer: &str) -> Result<()> {
        self.learner.observe(word, self.algebra.semiring.parse(answer)?)
    }

    fn accept(&mut self, guarantee: Guarantee) {
        self.learner.accept_as(guarantee);
    }

    fn refute(&mut self, word: &[Symbol]) -> Result<()> {
        self.learner.refute(word)
    }

    fn set_limits(&mut self, max_states: usize, max_queries: u64) {
        self.learner.set_limits(max_states, max_queries);
    }

    fn step(&mut self, budget: Budget) -> Result<Next> {
        Ok(match self.learner.step(budget)? {
            Question::Membership(words) => Next::Membership(words),
            Question::Equivalence => Next::Equivalence,
            Question::Done(guarantee) => Next::Done(guarantee),
        })
    }

    fn hypothesis(&self) -> Option<Arc<dyn AnyAutomaton>> {
        let automaton = self.learner.shared_hypothesis()?;
        Some(WeightedAutomaton::erase(&self.algebra, automaton.clone()))
    }

    fn draft(&mut self, budget: Budget) -> Result<Option<Arc<dyn AnyAutomaton>>> {
        let draft = self.learner.draft(budget)?;
        Ok(draft.map(|automaton| WeightedAutomaton::erase(&self.algebra, automaton.into())))
    }

    fn take_events(&mut self) -> Vec<(AnyEvent, Stats)> {
        let erase = |automaton| WeightedAutomaton::erase(&self.algebra, automaton);
        let print = |weight| self.algebra.semiring.print(&weight);
        let events = self.learner.events.take().into_iter();
        events.map(|(event, stats)| (event.map(erase, print), stats)).collect()
    }

    fn stats(&self) -> Stats {
        self.learner.stats()
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.learner.snapshot().clone())
    }

    fn restore(&mut self, checkpoint: &Checkpoint) {
        self.learner.resume(checkpoint.0.clone());
    }

    fn with_advice(&self, error: Error) -> Error {
        self.learner.with_advice(error)
    }
}
