//! The Gaussian integers, a + bi.

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{One, Signed, Zero};

use super::arithmetic::residue::{Prime, Residue};
use super::arithmetic::syntax::{self, not_a_weight};
use super::fraction::Fraction;
use super::traits::{Euclidean, EuclideanDomain, Ring, Semiring};
use crate::error::Result;

/// The real part and the imaginary part.
type Weight = (BigInt, BigInt);

/// `gaussian`.
#[derive(Clone, Copy, Debug)]
pub struct Gaussian;

impl Semiring for Gaussian {
    type Weight = Weight;

    fn name(&self) -> String {
        "gaussian".into()
    }
    fn zero(&self) -> Weight {
        (BigInt::ZERO, BigInt::ZERO)
    }
    fn one(&self) -> Weight {
        (BigInt::ONE, BigInt::ZERO)
    }
    fn add(&self, (a, b): &Weight, (c, d): &Weight) -> Weight {
        (a + c, b + d)
    }
    fn mul(&self, (a, b): &Weight, (c, d): &Weight) -> Weight {
        (a * c - b * d, a * d + b * c)
    }
    fn parse(&self, text: &str) -> Result<Weight> {
        let add_term = |(real, imaginary): Weight, (coefficient, degree): (Fraction<BigInt>, usize)| match degree {
            _ if !coefficient.denominator.is_one() => None,
            0 => Some((real + coefficient.numerator, imaginary)),
            1 => Some((real, imaginary + coefficient.numerator)),
            _ => None,
        };
        let sum = syntax::terms(text, &['i', 'j']).and_then(|terms| terms.into_iter().try_fold(self.zero(), add_term));
        sum.ok_or_else(|| not_a_weight(text, "a Gaussian integer, such as 2-3i"))
    }
    fn print(&self, (real, imaginary): &Weight) -> String {
        let size = if imaginary.abs().is_one() { String::new() } else { imaginary.abs().to_string() };
        match (real.is_zero(), imaginary.is_negative()) {
            _ if imaginary.is_zero() => real.to_string(),
            (true, false) => format!("{size}i"),
            (true, true) => format!("-{size}i"),
            (false, false) => format!("{real}+{size}i"),
            (false, true) => format!("{real}-{size}i"),
        }
    }
    fn bits(&self, (real, imaginary): &Weight) -> u64 {
        real.bits() + imaginary.bits()
    }
}

impl Ring for Gaussian {
    fn neg(&self, (real, imaginary): &Weight) -> Weight {
        (-real, -imaginary)
    }
}

/// The normal weights have a positive real part and a non-negative imaginary part.
impl Euclidean for Gaussian {
    fn div_rem(&self, a: &Weight, b: &Weight) -> (Weight, Weight) {
        let norm = &b.0 * &b.0 + &b.1 * &b.1;
        let (real, imaginary) = self.mul(a, &(b.0.clone(), -&b.1));
        let nearest = |part: BigInt| (part + (&norm >> 1u8)).div_floor(&norm);
        let quotient = (nearest(real), nearest(imaginary));
        let rest = self.sub(a, &self.mul(&quotient, b));
        (quotient, rest)
    }
    fn normalizer(&self, (real, imaginary): &Weight) -> Weight {
        if !real.is_zero() && real.is_positive() != imaginary.is_negative() || imaginary.is_zero() {
            (real.signum(), BigInt::ZERO)
        } else {
            (BigInt::ZERO, -imaginary.signum())
        }
    }
}

impl EuclideanDomain for Gaussian {}

impl Residue for Gaussian {
    fn residue(&self, (real, imaginary): &Weight, prime: &Prime) -> Option<u64> {
        let ring = prime.field.ring();
        Some(ring.add(&ring.reduce(real), &ring.mul(&prime.i, &ring.reduce(imaginary))))
    }
}
