//! Learns the smallest weighted automaton of a black box, with few questions.
//!
//! Two types matter. An [`Automaton`] weighs words over some [`Semiring`](semiring::Semiring).
//! A [`Learner`] finds one by asking [`Question`]s; it has no socket and no store, so anything
//! can be its teacher. [`learn`] drives a learner with a function:
//!
//! ```
//! use wfalearn::semiring::{BigInt, Integer};
//!
//! let binary_value = |word: &[&str]| {
//!     word.iter().fold(BigInt::ZERO, |value, &bit| 2 * value + u8::from(bit == "1"))
//! };
//! let automaton = wfalearn::learn(Integer, &["0", "1"], binary_value)?;
//!
//! assert_eq!(automaton.states(), 2);
//! assert_eq!(automaton.weight(&["1", "0", "1"])?, 5.into());
//! # Ok::<(), wfalearn::Error>(())
//! ```
//!
//! A black box whose answers are text is a [`Machine`]. [`learn_mealy`], [`learn_moore`] and [`learn_dfa`]
//! learn one in a call, and a [`MachineLearner`] step by step.
//!
//! Where the kind of model is known only at run time, or is to be found by `auto`, a [`ModelLearner`] learns a
//! [`Model`] of some [`ModelKind`] from [`Answer`]s. It can also doubt them. [`io`] reads and writes models, and
//! [`explain`] finds their readable forms.
//!
//! With no black box to ask, [`passive`] fits a model to a sample: a [`Distribution`] to words, a machine to a log, an
//! automaton to a table, or a checksum to frames.
//!
//! You can add parts of your own: a [`semiring`], whose class an [`Algebra`] names; a learner that asks, in [`active`];
//! a learner that fits a sample, in [`passive`]; and a source of test words, in [`testing`].
//!
//! The default feature `server` builds the `wfalearn` command. The library is the same without it.

#![warn(missing_docs)]

mod algebra;
mod budget;
mod ceiling;
#[cfg(feature = "server")]
#[doc(hidden)]
pub mod cli;
mod clock;
mod error;
pub mod explain;
mod interrupt;
pub mod io;
mod learn;
mod limits;
mod memory;
mod model;
mod named;
#[cfg(feature = "server")]
mod server;
#[cfg(test)]
mod tests;

pub use algebra::linear::Solver;
pub use algebra::semiring;
pub use budget::Budget;
pub use error::{Code, Error, Result};
pub use learn::{
    Algorithm, Effort, Equivalence, Evidence, Learner, MachineLearner, ModelLearner, Options, Question, Stats, Testing,
    active, learn, learn_dfa, learn_mealy, learn_moore, passive, testing,
};
pub use model::machine::{Machine, MachineKind};
pub use model::weighted::{Algebra, Automaton, Transition};
pub use model::word::{Alphabet, Symbol, Word};
pub use model::{Answer, Difference, Distribution, Guarantee, Model, ModelKind};
