//! Weights, and linear algebra over them.

pub(crate) mod any;
pub(crate) mod linear;
pub mod semiring;
