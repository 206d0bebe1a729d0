//! The natural numbers, of any size.

use num_bigint::BigInt;
use num_traits::Signed;

use super::arithmetic::syntax::{self, not_a_weight};
use super::integer::Integer;
use super::traits::Semiring;
use crate::error::Result;

/// `natural`. Its weights are integers, so that it can be learned as [`Integer`] first.
#[derive(Clone, Copy, Debug)]
pub struct Natural;

impl Semiring for Natural {
    type Weight = BigInt;

    fn name(&self) -> String {
        "natural".into()
    }
    fn zero(&self) -> BigInt {
        BigInt::ZERO
    }
    fn one(&self) -> BigInt {
        BigInt::ONE
    }
    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }
    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a * b
    }
    fn parse(&self, text: &str) -> Result<BigInt> {
        let value = syntax::integer(text).filter(|value| !value.is_negative());
        value.ok_or_else(|| not_a_weight(text, "a natural number, such as 0 or 12"))
    }
    fn print(&self, weight: &BigInt) -> String {
        Integer.print(weight)
    }
    fn bits(&self, weight: &BigInt) -> u64 {
        weight.bits()
    }
    fn dot(&self, a: &[BigInt], b: &[BigInt]) -> BigInt {
        Integer.dot(a, b)
    }
}
