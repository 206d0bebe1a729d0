//! From a Hankel table to an automaton with the fewest states, and with weights that a person can read.

mod hankel;
mod linear;
mod nonnegative;
pub(crate) mod realize;
mod shrink;

pub(crate) use hankel::{Hankel, Realized};
pub(crate) use linear::{Homomorphism, Linear, Minimal, Realize};
pub(crate) use nonnegative::nonnegative;
