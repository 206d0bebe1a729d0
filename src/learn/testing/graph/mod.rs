//! A hypothesis of any kind as a graph of states, which is all that the sources of test words see of it.

mod coverage;
mod of_automaton;
mod of_machine;
mod state_graph;

pub(crate) use coverage::{Coverage, TransitionPair};
pub(crate) use of_automaton::automaton_graph;
pub(crate) use of_machine::machine_graph;
pub(crate) use state_graph::{Accumulation, GraphState, Move, StateGraph, pick};
