//! The rationals. They are the fractions of [`Integer`], so that they share its fast gcd.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{One, Zero};

use super::arithmetic::big::sum_of_products;
use super::arithmetic::residue::{Prime, Residue};
use super::arithmetic::syntax::{self, not_a_weight};
use super::fraction::{Fraction, Fractions};
use super::integer::Integer;
use super::traits::{Euclidean, Field, Ring, Semiring};
use crate::error::Result;

type Weight = Fraction<BigInt>;

const FIELD: Fractions<Integer> = Fractions(Integer);

/// `rational`.
#[derive(Clone, Copy, Debug)]
pub struct Rational;

impl Rational {
    /// `above / below`.
    ///
    /// # Panics
    /// If `below` is zero.
    pub fn ratio(&self, above: impl Into<BigInt>, below: impl Into<BigInt>) -> Weight {
        let below = below.into();
        assert!(!below.is_zero(), "a denominator cannot be zero");
        FIELD.ratio(above.into(), below)
    }

    /// Many numerators over one positive denominator, with one long gcd in place of one each.
    pub(crate) fn ratios(&self, numerators: &[BigInt], denominator: &BigInt) -> Vec<Weight> {
        let product = numerators.iter().filter(|x| !x.is_zero()).fold(BigInt::ONE, |all, x| all * x % denominator);
        let shared = Integer.gcd(&product, denominator);
        let reduce = |numerator: &BigInt| {
            let common = if numerator.is_zero() { denominator.clone() } else { Integer.gcd(numerator, &shared) };
            if common.is_one() {
                return Fraction { numerator: numerator.clone(), denominator: denominator.clone() };
            }
            Fraction { numerator: numerator / &common, denominator: denominator / common }
        };
        numerators.iter().map(reduce).collect()
    }

    /// The least common multiple of the denominators.
    pub(crate) fn common_denominator<'a>(&self, weights: impl IntoIterator<Item = &'a Weight>) -> BigInt {
        weights.into_iter().fold(BigInt::ONE, |common, Fraction { denominator, .. }| {
            if denominator.is_one() || common == *denominator || common.is_multiple_of(denominator) {
                return common;
            }
            denominator / Integer.gcd(&common, denominator) * common
        })
    }

    /// `weight · multiple`, for a multiple of its denominator.
    pub(crate) fn cleared(&self, weight: &Weight, multiple: &BigInt) -> BigInt {
        if *multiple == weight.denominator {
            weight.numerator.clone()
        } else {
            multiple / &weight.denominator * &weight.numerator
        }
    }

    pub(crate) fn compare(&self, a: &Weight, b: &Weight) -> Ordering {
        (&a.numerator * &b.denominator).cmp(&(&b.numerator * &a.denominator))
    }
}

impl Semiring for Rational {
    type Weight = Weight;

    fn name(&self) -> String {
        "rational".into()
    }
    fn zero(&self) -> Weight {
        FIELD.zero()
    }
    fn one(&self) -> Weight {
        FIELD.one()
    }
    fn add(&self, a: &Weight, b: &Weight) -> Weight {
        FIELD.add(a, b)
    }
    fn mul(&self, a: &Weight, b: &Weight) -> Weight {
        FIELD.mul(a, b)
    }
    fn parse(&self, text: &str) -> Result<Weight> {
        syntax::rational(text).ok_or_else(|| not_a_weight(text, "a rational number, such as 3/4 or 0.75"))
    }
    fn print(&self, weight: &Weight) -> String {
        let above = Integer.print(&weight.numerator);
        if weight.denominator.is_one() { above } else { format!("{above}/{}", Integer.print(&weight.denominator)) }
    }
    fn is_zero(&self, weight: &Weight) -> bool {
        weight.numerator.is_zero()
    }
    fn bits(&self, weight: &Weight) -> u64 {
        FIELD.bits(weight)
    }

    /// Works over common denominators, so that only the sum is reduced.
    fn dot(&self, a: &[Weight], b: &[Weight]) -> Weight {
        if a.iter().chain(b).all(|weight| weight.denominator.is_one()) {
            return FIELD.whole(sum_of_products(a.iter().zip(b).map(|(x, y)| (&x.numerator, &y.numerator))));
        }
        let pairs = || a.iter().zip(b).filter(|(x, y)| !self.is_zero(x) && !self.is_zero(y));
        let left = self.common_denominator(pairs().map(|(x, _)| x));
        let right = self.common_denominator(pairs().map(|(_, y)| y));

        let cleared: Vec<_> = pairs().map(|(x, y)| (self.cleared(x, &left), self.cleared(y, &right))).collect();
        FIELD.ratio(sum_of_products(cleared.iter().map(|(x, y)| (x, y))), left * right)
    }
}

impl Ring for Rational {
    fn neg(&self, a: &Weight) -> Weight {
        FIELD.neg(a)
    }
}

impl Field for Rational {
    fn inv(&self, a: &Weight) -> Weight {
        FIELD.inv(a)
    }
}

/// Every division is exact, and the normal weight is one.
impl Euclidean for Rational {
    fn div_rem(&self, a: &Weight, b: &Weight) -> (Weight, Weight) {
        (self.mul(a, &self.inv(b)), self.zero())
    }

    fn normalizer(&self, a: &Weight) -> Weight {
        self.inv(a)
    }
}

impl Residue for Rational {
    fn residue(&self, weight: &Weight, prime: &Prime) -> Option<u64> {
        let field = &prime.field;
        let above = field.ring().reduce(&weight.numerator);
        match field.ring().reduce(&weight.denominator) {
            0 => None,
            1 => Some(above),
            below => Some(field.mul(&above, &field.inv(&below))),
        }
    }
}
