//! Weighted automata: evaluation, equivalence and minimisation.

mod automaton;
mod epsilon;
pub(crate) mod equivalence;
mod evaluator;
mod explore;
mod minimal;
mod proof;
mod trim;

pub use automaton::{Automaton, Transition};
pub(crate) use epsilon::Series;
pub(crate) use epsilon::components;
pub(crate) use evaluator::Evaluator;
pub(crate) use minimal::{Hankel, Homomorphism, Linear, Minimal, Realized, nonnegative, realize};
pub(crate) use proof::{difference_of_integers, difference_of_rationals};
