//! The field of fractions of a Euclidean domain.

use super::traits::{EuclideanDomain, Field, Ring, Semiring};
use crate::error::Result;

/// A quotient in lowest terms, with a normal denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction<W> {
    pub(crate) numerator: W,
    pub(crate) denominator: W,
}

impl<W> Fraction<W> {
    /// What stands above the line.
    pub fn numerator(&self) -> &W {
        &self.numerator
    }

    /// What stands below the line.
    pub fn denominator(&self) -> &W {
        &self.denominator
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fractions<R>(pub R);

impl<R: EuclideanDomain> Fractions<R> {
    pub fn whole(&self, numerator: R::Weight) -> Fraction<R::Weight> {
        Fraction { numerator, denominator: self.0.one() }
    }

    /// `above / below`, for a non-zero `below`.
    pub fn ratio(&self, above: R::Weight, below: R::Weight) -> Fraction<R::Weight> {
        let ring = &self.0;
        if below == ring.one() {
            return self.whole(above);
        }
        let common = ring.gcd(&above, &below);
        self.coprime(&ring.div_rem(&above, &common).0, &ring.div_rem(&below, &common).0)
    }

    fn coprime(&self, above: &R::Weight, below: &R::Weight) -> Fraction<R::Weight> {
        let unit = self.0.normalizer(below);
        Fraction { numerator: self.0.mul(above, &unit), denominator: self.0.mul(below, &unit) }
    }
}

impl<R: EuclideanDomain> Semiring for Fractions<R> {
    type Weight = Fraction<R::Weight>;

    fn name(&self) -> String {
        format!("fractions of {}", self.0.name())
    }
    fn zero(&self) -> Self::Weight {
        self.whole(self.0.zero())
    }
    fn one(&self) -> Self::Weight {
        self.whole(self.0.one())
    }
    fn add(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight {
        let ring = &self.0;
        if self.is_zero(a) || self.is_zero(b) {
            return if self.is_zero(a) { b } else { a }.clone();
        }
        if a.denominator == b.denominator {
            return self.ratio(ring.add(&a.numerator, &b.numerator), a.denominator.clone());
        }
        let above = ring.add(&ring.mul(&a.numerator, &b.denominator), &ring.mul(&b.numerator, &a.denominator));
        self.ratio(above, ring.mul(&a.denominator, &b.denominator))
    }
    fn mul(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight {
        let one = self.one();
        if *a == one || *b == one {
            return if *a == one { b } else { a }.clone();
        }
        self.ratio(self.0.mul(&a.numerator, &b.numerator), self.0.mul(&a.denominator, &b.denominator))
    }
    fn parse(&self, text: &str) -> Result<Self::Weight> {
        self.0.parse(text).map(|whole| self.whole(whole))
    }
    fn print(&self, weight: &Self::Weight) -> String {
        format!("({})/({})", self.0.print(&weight.numerator), self.0.print(&weight.denominator))
    }
    fn is_zero(&self, weight: &Self::Weight) -> bool {
        self.0.is_zero(&weight.numerator)
    }
    fn bits(&self, weight: &Self::Weight) -> u64 {
        self.0.bits(&weight.numerator) + self.0.bits(&weight.denominator)
    }
}

impl<R: EuclideanDomain> Ring for Fractions<R> {
    fn neg(&self, a: &Self::Weight) -> Self::Weight {
        Fraction { numerator: self.0.neg(&a.numerator), denominator: a.denominator.clone() }
    }
}

impl<R: EuclideanDomain> Field for Fractions<R> {
    fn inv(&self, a: &Self::Weight) -> Self::Weight {
        self.coprime(&a.denominator, &a.numerator)
    }
}
