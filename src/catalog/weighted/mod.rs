//! Weighted automata behind the traits of [`erased`](super::erased).

mod automaton;
mod kind;
