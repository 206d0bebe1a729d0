//! Probabilistic automata.

mod automaton;
mod of_model;

pub use automaton::Distribution;
pub(crate) use automaton::{RandomMove, pick};
