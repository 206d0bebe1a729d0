//! Checksums by their parameters, and their places in a frame.
//!
//! A `capture` is some frames. A `format` is the checks that each carries: a `function` of the bits that it covers, and
//! the `field` that holds its value.

mod bits;
mod capture;
mod catalogue;
mod crc;
mod digest;
mod field;
mod fletcher;
mod format;
mod function;
mod hash;
mod parameter;
mod sum;
mod units;

pub(crate) use bits::{carryless_quotient, ones, reflected, solve_bits, swapped};
pub use capture::Capture;
pub(crate) use capture::Frame;
pub use crc::Crc;
pub(crate) use digest::LfsrDigest;
pub(crate) use field::{BitSpan, CheckField};
pub(crate) use fletcher::Fletcher;
pub(crate) use format::{FrameCheck, FrameFormat};
pub(crate) use function::{CheckFunction, Offsetting};
pub(crate) use hash::PolynomialHash;
pub(crate) use sum::{Negation, Sum, SumOperation};
pub(crate) use units::Units;
