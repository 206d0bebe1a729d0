//! A kind of machine as a kind of model.

use std::sync::Arc;

use super::automaton::{SharedMachine, assemble};
use super::text::{join_outputs, split_outputs};
use crate::algebra::semiring::{Boolean, Semiring};
use crate::budget::Budget;
use crate::catalog::erased::{AnyAutomaton, AnyKind, AnyLearner, downcast};
use crate::catalog::graph::Graph;
use crate::catalog::learner::{Translator, erase_learner};
use crate::error::Result;
use crate::learn::{Algorithm, Conversation, DEFAULT_MACHINE_STATES, Options, Promises, TreeMethod};
use crate::model::machine::{Machine, MachineKind};
use crate::model::word::{Alphabet, Symbol};

impl AnyKind for MachineKind {
    fn promises(&self) -> Promises {
        Promises::EVERYTHING
    }

    fn default_max_states(&self, _: Algorithm) -> usize {
        DEFAULT_MACHINE_STATES
    }

    fn canonical(&self, text: &str) -> Result<String> {
        match self {
            Self::Dfa => Ok(Boolean.print(&Boolean.parse(text)?)),
            Self::Mealy | Self::Moore => Ok(text.into()),
        }
    }

    fn compile(&self, graph: &Graph, budget: Budget) -> Result<Arc<dyn AnyAutomaton>> {
        Ok(self.erase(assemble(*self, graph, budget)?.into()))
    }

    fn learner(&self, alphabet: Alphabet, options: Options) -> Result<Box<dyn AnyLearner>> {
        Ok(erase_learner(*self, Conversation::machine(*self, alphabet, options)?))
    }
}

impl Translator for MachineKind {
    type Method = TreeMethod;

    fn observe(&self, learner: &mut Conversation<TreeMethod>, word: &[Symbol], answer: &str) -> Result<()> {
        learner.hear(word, Some(&split_outputs(*self, answer)))
    }

    fn set_reference(
        &self,
        learner: &mut Conversation<TreeMethod>,
        reference: &dyn AnyAutomaton,
        budget: Budget,
    ) -> Result<()> {
        learner.set_reference(&downcast::<SharedMachine>(reference)?.0, budget)
    }

    fn print(&self, outputs: Vec<String>) -> String {
        join_outputs(*self, &outputs)
    }

    fn erase(&self, machine: Arc<Machine>) -> Arc<dyn AnyAutomaton> {
        Arc::new(SharedMachine(machine))
    }
}
