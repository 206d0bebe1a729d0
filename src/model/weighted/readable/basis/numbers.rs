//! What the search needs to know about a ring of numbers, and what makes an automaton hard to read.

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{One, Signed, ToPrimitive};

use crate::algebra::semiring::{Euclidean, Fraction, Integer, Modular, Prime, PrimeField, Rational, Residue};
use crate::model::weighted::automaton::Automaton;
use crate::model::weighted::epsilon::components;
use crate::model::weighted::readable::roots::fraction;

/// In bits: what any weight costs a reader, what a minus adds, and what a fraction's line does.
const AN_ARC: f64 = 5.0;
const A_MINUS: f64 = 0.7;
const A_LINE: f64 = 2.0;
/// An automaton whose result is no single register counts this many times as much.
const WITHOUT_RESULT: f64 = 1.3;
/// So does one whose registers take from each other in a circle, so that they cannot be updated one by one.
const TANGLED: f64 = 1.4;

pub(crate) trait Numbers: Euclidean {
    /// Roughly the bits that it takes to write `weight`, which is not zero.
    fn length(&self, weight: &Self::Weight) -> f64;

    /// A field in which to look for eigenvalues.
    fn field(&self) -> Option<PrimeField>;

    fn to_field(&self, weight: &Self::Weight) -> Option<u64>;

    /// The likeliest weight to be `residue` in the field.
    fn out_of_field(&self, residue: u64) -> Option<Self::Weight>;

    /// A number whose product with `b`, which is not zero, is `a` or near it.
    fn quotient(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight {
        let unit = self.normalizer(b);
        self.div_rem(&self.mul(&unit, a), &self.mul(&unit, b)).0
    }

    fn inverse(&self, weight: &Self::Weight) -> Option<Self::Weight> {
        let unit = (!self.is_zero(weight)).then(|| self.normalizer(weight))?;
        (self.mul(&unit, weight) == self.one()).then_some(unit)
    }

    fn cost(&self, weight: &Self::Weight) -> f64 {
        if self.is_zero(weight) { 0.0 } else { AN_ARC + self.length(weight) }
    }
}

pub(crate) fn complexity<R: Numbers>(automaton: &Automaton<R>) -> f64 {
    let ring = automaton.semiring();
    let mut finals = automaton.finals();
    finals.retain(|weight| !ring.is_zero(weight));
    let total: f64 = automaton.weights().map(|weight| ring.cost(weight)).sum();
    let circles = components(automaton.states(), automaton.transitions().map(|(from, _, to, _)| (from, to)));
    let is_tangled = automaton.transitions().any(|(from, _, to, _)| from != to && circles[from] == circles[to]);
    let total = if is_tangled { TANGLED * total } else { total };
    if finals == [ring.one()] { total } else { WITHOUT_RESULT * total }
}

impl Numbers for Integer {
    fn length(&self, weight: &BigInt) -> f64 {
        let bits = weight.to_i32().map_or(weight.bits() as f64, |small| f64::from(small).abs().log2());
        if weight.is_negative() { bits + A_MINUS } else { bits }
    }

    fn field(&self) -> Option<PrimeField> {
        Rational.field()
    }

    fn to_field(&self, weight: &BigInt) -> Option<u64> {
        Some(self.field()?.ring().reduce(weight))
    }

    fn out_of_field(&self, residue: u64) -> Option<BigInt> {
        let value = Rational.out_of_field(residue)?;
        value.denominator.is_one().then_some(value.numerator)
    }

    fn quotient(&self, a: &BigInt, b: &BigInt) -> BigInt {
        let doubled: BigInt = 2 * a + b;
        doubled.div_floor(&(2 * b))
    }
}

impl Numbers for Rational {
    fn length(&self, Fraction { numerator, denominator }: &Fraction<BigInt>) -> f64 {
        let below = if denominator.is_one() { 0.0 } else { A_LINE + Integer.length(denominator) };
        Integer.length(numerator) + below
    }

    fn field(&self) -> Option<PrimeField> {
        Some(Prime::nth(0).field)
    }

    fn to_field(&self, weight: &Fraction<BigInt>) -> Option<u64> {
        self.residue(weight, &Prime::nth(0))
    }

    fn out_of_field(&self, residue: u64) -> Option<Fraction<BigInt>> {
        Some(fraction(residue, self.field()?.prime()))
    }
}

impl Numbers for Modular {
    fn length(&self, weight: &u64) -> f64 {
        let negated = (self.modulus() - u128::from(*weight)) as f64;
        (*weight as f64).log2().min(negated.log2() + A_MINUS)
    }

    fn field(&self) -> Option<PrimeField> {
        PrimeField::new(self.modulus().try_into().ok()?).ok()
    }

    fn to_field(&self, weight: &u64) -> Option<u64> {
        Some(*weight)
    }

    fn out_of_field(&self, residue: u64) -> Option<u64> {
        Some(residue)
    }
}
