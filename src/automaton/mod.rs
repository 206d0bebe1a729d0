//! Weighted automata: evaluation, equivalence and minimisation.

pub(crate) mod equivalence;
mod evaluator;
mod explore;
mod minimal;
mod proof;
mod silent;
mod trim;
mod weighted;

pub(crate) use evaluator::Evaluator;
pub(crate) use minimal::{Hankel, Homomorphism, Linear, Minimal, Realized, nonnegative, realize};
pub(crate) use proof::{difference_of_integers, difference_of_rationals};
pub(crate) use silent::Series;
pub(crate) use silent::components;
pub use weighted::{Automaton, Transition};
