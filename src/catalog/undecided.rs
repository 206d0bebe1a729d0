//! The kind `auto`, whose answers stay as they were written until a session knows how to read them.

use std::sync::Arc;

use super::erased::{AnyAutomaton, AnyKind, AnyLearner};
use super::graph::Graph;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::learn::{Algorithm, DEFAULT_MACHINE_STATES, Options, Promises};
use crate::model::word::Alphabet;

pub(super) const AUTO: &str = "auto";

pub(super) struct Undecided;

fn needs_a_name() -> Error {
    Code::InvalidSemiring.because("\"auto\" is for learning a black box; an automaton must name its semiring")
}

impl AnyKind for Undecided {
    fn promises(&self) -> Promises {
        Promises::EVERYTHING
    }

    fn default_max_states(&self, _: Algorithm) -> usize {
        DEFAULT_MACHINE_STATES
    }

    fn canonical(&self, text: &str) -> Result<String> {
        Ok(text.into())
    }

    fn compile(&self, _: &Graph, _: Budget) -> Result<Arc<dyn AnyAutomaton>> {
        Err(needs_a_name())
    }

    fn learner(&self, _: Alphabet, _: Options) -> Result<Box<dyn AnyLearner>> {
        Err(needs_a_name())
    }
}
