//! One solver for each class of semiring.

mod field;
mod finite;
mod hermite;
mod natural;
mod real;
mod tropical;

pub(crate) use field::Elimination;
pub(crate) use finite::FiniteSolver;
pub(crate) use hermite::{Hermite, HermiteSolver};
pub(crate) use natural::Knapsack;
pub(crate) use real::{Pivoting, RealSolver};
pub(crate) use tropical::TropicalSolver;

#[cfg(test)]
pub(crate) use finite::{FiniteSearch, Residuation, Sifting};
