//! A semiring as a kind of model.

use std::sync::Arc;

use super::automaton::{WeightedAutomaton, compile};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::catalog::erased::{AnyAutomaton, AnyKind, AnyLearner, downcast};
use crate::catalog::graph::Graph;
use crate::catalog::learner::{Translator, erase_learner};
use crate::error::Result;
use crate::learn::{Algebra, Algorithm, Conversation, Options, Promises, TableMethod};
use crate::model::weighted::Automaton;
use crate::model::word::{Alphabet, Symbol};

impl<S: Semiring> AnyKind for Algebra<S> {
    fn promises(&self) -> Promises {
        self.promises
    }

    fn default_max_states(&self, algorithm: Algorithm) -> usize {
        Algebra::default_max_states(self, algorithm)
    }

    fn canonical(&self, text: &str) -> Result<String> {
        let weight = self.semiring.parse(text)?;
        Ok(self.semiring.print(&weight))
    }

    fn compile(&self, graph: &Graph, budget: Budget) -> Result<Arc<dyn AnyAutomaton>> {
        let automaton = compile(self, graph, budget)?;
        Ok(self.erase(automaton.into()))
    }

    fn learner(&self, alphabet: Alphabet, options: Options) -> Result<Box<dyn AnyLearner>> {
        Ok(erase_learner(self.clone(), Conversation::weighted(self.clone(), alphabet, options)?))
    }
}

impl<S: Semiring> Translator for Algebra<S> {
    type Method = TableMethod<S>;

    fn observe(&self, learner: &mut Conversation<Self::Method>, word: &[Symbol], answer: &str) -> Result<()> {
        learner.hear(word, Some(&[answer]))
    }

    fn set_reference(
        &self,
        learner: &mut Conversation<Self::Method>,
        reference: &dyn AnyAutomaton,
        budget: Budget,
    ) -> Result<()> {
        learner.set_reference(&downcast::<WeightedAutomaton<S>>(reference)?.automaton, budget)
    }

    fn print(&self, weight: S::Weight) -> String {
        self.semiring.print(&weight)
    }

    fn erase(&self, automaton: Arc<Automaton<S>>) -> Arc<dyn AnyAutomaton> {
        Arc::new(WeightedAutomaton { algebra: self.clone(), automaton })
    }
}
