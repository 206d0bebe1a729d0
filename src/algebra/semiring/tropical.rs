//! Costs: the best path's sum. They are exact, and a tolerance only says which count as equal.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{Signed, ToPrimitive, Zero};

use super::arithmetic::syntax::{self, not_a_weight};
use super::fraction::Fraction;
use super::rational::Rational;
use super::real::check_tolerance;
use super::traits::{Ring, Semiring};
use crate::error::Result;

/// A rational cost, or `None` for no path at all.
type Weight = Option<Cost>;
type Cost = Fraction<BigInt>;

/// With a tolerance, a cost is written as a decimal if this many places hold it.
const MOST_DECIMALS: u32 = 40;

/// The absolute value, roughly.
fn size(cost: &Cost) -> f64 {
    approximation(cost).abs()
}

fn approximation(cost: &Cost) -> f64 {
    // Both parts may be too large for a float, so they lose the same low bits.
    let excess = cost.denominator().bits().saturating_sub(64);
    let float = |part: &BigInt| (part >> excess).to_f64().unwrap_or(f64::INFINITY);
    float(cost.numerator()) / float(cost.denominator())
}

fn decimal(cost: &Cost) -> Option<String> {
    let ten = BigInt::from(10);
    let places = (1..MOST_DECIMALS).find(|&places| ten.pow(places).is_multiple_of(cost.denominator()))?;
    let (whole, fraction) = (cost.numerator().abs() * ten.pow(places) / cost.denominator()).div_rem(&ten.pow(places));
    let sign = if cost.numerator().is_negative() { "-" } else { "" };
    (!fraction.is_zero()).then(|| format!("{sign}{whole}.{:0>width$}", fraction.to_string(), width = places as usize))
}

/// `min-plus` and `max-plus`.
#[derive(Clone, Copy, Debug)]
pub struct Tropical {
    better: Ordering,
    tolerance: Option<f64>,
}

impl Tropical {
    /// The least sum wins, and zero is ∞.
    pub const MIN_PLUS: Self = Self { better: Ordering::Less, tolerance: None };
    /// The greatest sum wins, and zero is −∞.
    pub const MAX_PLUS: Self = Self { better: Ordering::Greater, tolerance: None };

    /// For costs that are floats: those within this relative difference count as equal. It is from 1e-14 to 0.1.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self> {
        Ok(Self { tolerance: Some(check_tolerance(tolerance)?), ..self })
    }

    pub(crate) fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// `None` for an infinite cost, or one beyond the range of a float.
    pub(crate) fn as_float(cost: &Weight) -> Option<f64> {
        cost.as_ref().map(approximation).filter(|float| float.is_finite())
    }

    /// How far costs may be off that were computed from these `terms`.
    pub(crate) fn slack<'a>(&self, terms: impl IntoIterator<Item = &'a Weight>) -> f64 {
        let largest = |tolerance: f64| tolerance * terms.into_iter().flatten().map(size).fold(0.0, f64::max);
        self.tolerance.map_or(0.0, largest)
    }

    pub(crate) fn within(&self, a: &Cost, b: &Cost, slack: f64) -> bool {
        a == b || (slack > 0.0 && slack.is_finite() && size(&Rational.sub(a, b)) <= slack)
    }

    pub(crate) fn close(&self, a: &Weight, b: &Weight) -> bool {
        self.close_beside(a, b, 0.0)
    }

    /// Within the tolerance, or within `slack`.
    pub(crate) fn close_beside(&self, a: &Weight, b: &Weight, slack: f64) -> bool {
        match (a, b) {
            (Some(x), Some(y)) => self.within(x, y, self.slack([a, b]).max(slack)),
            _ => a == b,
        }
    }

    /// The cost with the fewest decimals within `slack` of `cost`.
    pub(crate) fn rounded(&self, cost: Cost, slack: f64) -> Cost {
        if slack == 0.0 {
            return cost;
        }
        let with_decimals = |decimals: u32| {
            let scale = BigInt::from(10).pow(decimals);
            let doubled: BigInt = 2 * cost.numerator() * &scale + cost.denominator();
            Rational.ratio(doubled.div_floor(&(2 * cost.denominator())), scale)
        };
        (0..MOST_DECIMALS).map(with_decimals).find(|short| self.within(short, &cost, slack)).unwrap_or(cost)
    }

    /// Orders costs from the best to the worst.
    pub(crate) fn rank(&self, a: &Cost, b: &Cost) -> Ordering {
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
        let Some(cost) = weight else { return self.infinity().into() };
        self.tolerance.and_then(|_| decimal(cost)).unwrap_or_else(|| Rational.print(cost))
    }
    fn bits(&self, weight: &Weight) -> u64 {
        weight.as_ref().map_or(0, |cost| Rational.bits(cost))
    }
}
