//! Exact costs: the best path's sum.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::arithmetic::syntax::{self, not_a_weight};
use super::fraction::Fraction;
use super::rational::Rational;
use super::traits::Semiring;
use crate::error::Result;

/// A rational cost, or `None` for no path at all.
type Weight = Option<Fraction<BigInt>>;

/// `min-plus` and `max-plus`.
#[derive(Clone, Copy, Debug)]
pub struct Tropical {
    better: Ordering,
}

impl Tropical {
    /// The least sum wins, and zero is ∞.
    pub const MIN_PLUS: Self = Self { better: Ordering::Less };
    /// The greatest sum wins, and zero is −∞.
    pub const MAX_PLUS: Self = Self { better: Ordering::Greater };

    /// Orders costs from the best to the worst.
    pub(crate) fn rank(&self, a: &Fraction<BigInt>, b: &Fraction<BigInt>) -> Ordering {
        if self.better.is_lt() { Rational.compare(a, b) } else { Rational.compare(b, a) }
    }

    fn infinity(&self) -> &'static str {
        if self.better.is_lt() { "inf" } else { "-inf" }
    }
}

impl Semiring for Tropical {
    type Weight = Weight;

    fn name(&self) -> String {
        if self.better.is_lt() { "min-plus" } else { "max-plus" }.into()
    }
    fn zero(&self) -> Weight {
        None
    }
    fn one(&self) -> Weight {
        Some(Rational.zero())
    }
    fn add(&self, a: &Weight, b: &Weight) -> Weight {
        a.iter().chain(b).min_by(|x, y| self.rank(x, y)).cloned()
    }
    fn mul(&self, a: &Weight, b: &Weight) -> Weight {
        Some(Rational.add(a.as_ref()?, b.as_ref()?))
    }
    fn parse(&self, text: &str) -> Result<Weight> {
        let tidy = syntax::tidy(text);
        if tidy.strip_prefix('+').unwrap_or(&tidy).replace("infinity", "inf").replace("oo", "inf") == self.infinity() {
            return Ok(None);
        }
        let expected = || format!("a {} weight: a number or {}", self.name(), self.infinity());
        syntax::rational(text).map(Some).ok_or_else(|| not_a_weight(text, &expected()))
    }
    fn print(&self, weight: &Weight) -> String {
        weight.as_ref().map_or_else(|| self.infinity().into(), |cost| Rational.print(cost))
    }
    fn bits(&self, weight: &Weight) -> u64 {
        weight.as_ref().map_or(0, |cost| Rational.bits(cost))
    }
}
