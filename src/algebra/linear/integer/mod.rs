//! Linear algebra over the integers: solving by lifting from primes, and lattice reduction.

mod float_reduction;
mod floats;
mod lattice;
mod lifting;

pub(crate) use floats::dot;
pub(crate) use lattice::reduce_lattice;
pub(crate) use lifting::solve_integers;
