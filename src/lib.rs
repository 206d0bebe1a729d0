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
//! To learn over a semiring of your own, implement the traits in [`semiring`] and name its class
//! with an [`Algebra`].

#![warn(missing_docs)]

mod automaton;
mod budget;
mod catalog;
#[doc(hidden)]
pub mod cli;
mod error;
mod format;
mod http;
mod learner;
mod limits;
mod linear;
mod memory;
pub mod semiring;
mod session;
mod store;
#[cfg(test)]
mod tests;

pub use automaton::{Alphabet, Automaton, Symbol, Transition, Word};
pub use budget::Budget;
pub use error::{Code, Error, Result};
pub use learner::{Algebra, Algorithm, Equivalence, Guarantee, Learner, Options, Question, Stats, Testing, learn};
pub use linear::Solver;
