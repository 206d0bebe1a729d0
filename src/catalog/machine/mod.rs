//! Mealy machines, Moore machines and DFAs behind the traits of [`erased`](super::erased).

mod automaton;
mod kind;
mod text;

pub(super) use automaton::SharedMachine;
pub(crate) use text::{join_outputs, split_outputs};
