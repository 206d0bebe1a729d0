//! Weighted automata: evaluation, equivalence, minimisation, and the search for a readable basis.

mod algebra;
mod any;
mod automaton;
mod epsilon;
pub(crate) mod equivalence;
mod evaluator;
mod explore;
mod minimal;
mod proof;
mod readable;
mod trim;
mod wide;

pub use algebra::Algebra;
pub(crate) use algebra::{AnyAlgebra, AnyRing, Inexact, Promises, Ranks};
pub(crate) use any::AnyAutomaton;
pub use automaton::{Automaton, Transition};
pub(crate) use evaluator::Evaluator;
pub(crate) use minimal::{Hankel, Homomorphism, Linear, Minimal, Realized};
pub use readable::{Combine, Recurrence};
pub(crate) use readable::{Inside, Numbers, Quota, roots};
pub(crate) use wide::WideAutomaton;
