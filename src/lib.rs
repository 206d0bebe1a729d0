//! Learns the smallest weighted automaton of a black box, with few questions.
//!
//! Two types matter. An [`Automaton`] weighs words over some [`Semiring`](semiring::Semiring).
//! A [`Learner`] finds one by asking [`Question`]s; it has no socket, store or clock, so anything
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
//! To learn over a semiring of your own, implement the traits in [`semiring`] and name its class
//! with an [`Algebra`].
//!
//! The default feature `server` builds the `wfalearn` command. The library is the same without it.

#![warn(missing_docs)]
// The library has some inner parts that only the server calls.
#![cfg_attr(not(feature = "server"), allow(dead_code, unused_imports))]

mod algebra;
mod budget;
#[cfg(feature = "server")]
mod catalog;
#[cfg(feature = "server")]
mod ceiling;
#[cfg(feature = "server")]
#[doc(hidden)]
pub mod cli;
mod error;
mod explain;
mod interrupt;
#[cfg(feature = "server")]
mod io;
mod learn;
#[cfg(feature = "server")]
mod limits;
mod memory;
mod model;
#[cfg(feature = "server")]
mod server;
#[cfg(test)]
mod tests;

pub use algebra::linear::Solver;
pub use algebra::semiring;
pub use budget::Budget;
pub use error::{Code, Error, Result};
pub use learn::{
    Algebra, Algorithm, Equivalence, Evidence, Guarantee, Learner, MachineLearner, Options, Question, Stats, Testing,
    learn, learn_dfa, learn_mealy, learn_moore,
};
pub use model::machine::{Machine, MachineKind};
pub use model::weighted::{Automaton, Transition};
pub use model::word::{Alphabet, Symbol, Word};
