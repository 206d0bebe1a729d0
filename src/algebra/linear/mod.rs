//! Solving x·A = b: one [`Solver`] for each class of semiring, and the faster tools that fields
//! and the integers allow.

mod bareiss;
mod block;
mod echelon;
mod integer;
mod matrix;
mod rows;
mod solver;
mod solvers;
mod space;

pub(crate) use bareiss::Bareiss;
pub(crate) use block::Block;
pub(crate) use echelon::Echelon;
pub(crate) use integer::{dot, reduce_lattice, solve_integers};
pub(crate) use matrix::{Matrix, Side, Vector};
pub(crate) use rows::{Scaled, transposed};
pub use solver::Solver;
pub(crate) use solver::irredundant;
pub(crate) use solvers::{
    Elimination, FiniteSolver, Hermite, HermiteSolver, Knapsack, Pivoting, RealSolver, TropicalSolver,
};
pub(crate) use space::{Bits, Dense, Scalar, Space};

#[cfg(test)]
pub(crate) use solvers::{FiniteSearch, Residuation, Sifting};
