//! A semiring whose type is chosen at run time, with its weights and its solver.
//!
//! [`AnySemiring`] is itself a [`Semiring`](super::semiring::Semiring). A generic algorithm whose time does not go into
//! arithmetic runs on it, and so is compiled once. The weights stay typed behind it, and never become text.

mod field;
mod semiring;
mod solver;
mod weight;

pub(crate) use field::AnyField;
pub(crate) use semiring::AnySemiring;
pub(crate) use solver::AnySolver;
pub(crate) use weight::{AnyWeight, Weight, erased_row, typed_row};
