//! The learners that the library exports: one for weighted automata and one for machines, and a call that drives each.

mod automata;
mod machines;
mod shared;

pub use automata::{Learner, learn};
pub use machines::{MachineLearner, learn_dfa, learn_mealy, learn_moore};
