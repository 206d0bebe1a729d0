//! A semiring as a kind of model.

use std::sync::Arc;

use super::automaton::{WeightedAutomaton, compile};
use super::learner::WeightedLearner;
use crate::budget::Budget;
use crate::catalog::erased::{AnyAutomaton, AnyKind, AnyLearner};
use crate::catalog::graph::Graph;
use crate::error::Result;
use crate::learner::{Algebra, Algorithm, Options, Promises};
use crate::semiring::Semiring;
use crate::word::Alphabet;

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
        let automaton = compile(&self.semiring, graph, budget)?;
        Ok(WeightedAutomaton::erase(self, automaton.into()))
    }

    fn learner(&self, alphabet: Alphabet, options: Options) -> Result<Box<dyn AnyLearner>> {
        Ok(Box::new(WeightedLearner::new(self.clone(), alphabet, options)?))
    }
}
