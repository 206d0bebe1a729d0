//! The learners that a program drives: one for any kind of model, and typed ones for a semiring and for machines.

mod any;
mod automata;
mod checkpoint;
mod machines;
mod reference;
mod shared;

pub use any::ModelLearner;
pub use automata::{Learner, learn};
pub use machines::{MachineLearner, learn_dfa, learn_mealy, learn_moore};

#[cfg(feature = "server")]
pub(crate) use checkpoint::Checkpoint;
