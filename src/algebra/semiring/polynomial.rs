//! Polynomials in x over a field.

use super::arithmetic::residue::{Prime, Residue};
use super::arithmetic::syntax::{self, not_a_weight};
use super::rational::Rational;
use super::traits::{Euclidean, EuclideanDomain, Field, Ring, Semiring};
use crate::error::Result;
use crate::interrupt;

/// With a factor of more terms, a product may take long enough to be interrupted.
const MANY_TERMS: usize = 32;

/// `poly:rational` and `poly:mod:P`.
///
/// A weight lists its coefficients from the constant up, and does not end in zero.
#[derive(Clone, Copy, Debug)]
pub struct Polynomials<F>(F);

impl<F: Field> Polynomials<F> {
    /// The polynomials with coefficients in `field`.
    pub fn new(field: F) -> Self {
        Self(field)
    }

    pub(crate) fn field(&self) -> &F {
        &self.0
    }

    fn trimmed(&self, mut coefficients: Vec<F::Weight>) -> Vec<F::Weight> {
        while coefficients.pop_if(|last| self.0.is_zero(last)).is_some() {}
        coefficients
    }

    /// One coefficient of `a·b`, as a dot product, so that the field reduces it once.
    fn coefficient(&self, a: &[F::Weight], b_reversed: &[F::Weight], degree: usize) -> F::Weight {
        if a.len().max(b_reversed.len()) > MANY_TERMS {
            interrupt::poll();
        }
        let first = (degree + 1).saturating_sub(b_reversed.len());
        self.0.dot(a.get(first..).unwrap_or_default(), &b_reversed[b_reversed.len() + first - degree - 1..])
    }

    fn read(&self, text: &str) -> Option<Vec<F::Weight>> {
        let field = &self.0;
        let mut sum = Vec::new();
        for (coefficient, degree) in syntax::terms(text, &['x'])? {
            let above = field.parse(&coefficient.numerator.to_string()).ok()?;
            let below = field.parse(&coefficient.denominator.to_string()).ok().filter(|below| !field.is_zero(below))?;
            sum.resize(sum.len().max(degree + 1), field.zero());
            sum[degree] = field.add(&sum[degree], &field.mul(&above, &field.inv(&below)));
        }
        Some(self.trimmed(sum))
    }
}

impl<F: Field> Semiring for Polynomials<F> {
    type Weight = Vec<F::Weight>;

    fn name(&self) -> String {
        format!("poly:{}", self.0.name())
    }
    fn zero(&self) -> Self::Weight {
        Vec::new()
    }
    fn one(&self) -> Self::Weight {
        vec![self.0.one()]
    }
    fn add(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight {
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let sums = long.iter().zip(short).map(|(x, y)| self.0.add(x, y));
        self.trimmed(sums.chain(long[short.len()..].iter().cloned()).collect())
    }
    fn mul(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight {
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        let reversed: Vec<_> = b.iter().rev().cloned().collect();
        (0..a.len() + b.len() - 1).map(|degree| self.coefficient(a, &reversed, degree)).collect()
    }
    fn parse(&self, text: &str) -> Result<Self::Weight> {
        let expected = || format!("a polynomial in x over {}, such as x^2 - 2*x + 3", self.0.name());
        self.read(text).ok_or_else(|| not_a_weight(text, &expected()))
    }
    fn print(&self, weight: &Self::Weight) -> String {
        let mut text = String::new();
        for (degree, coefficient) in weight.iter().enumerate().rev().filter(|(_, c)| !self.0.is_zero(c)) {
            let printed = self.0.print(coefficient);
            let size = printed.trim_start_matches('-');
            text += match (text.is_empty(), size.len() < printed.len()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let factor = if size == "1" { String::new() } else { format!("{size}*") };
            text += &match degree {
                0 => size.to_owned(),
                1 => format!("{factor}x"),
                _ => format!("{factor}x^{degree}"),
            };
        }
        if text.is_empty() { "0".into() } else { text }
    }
    fn bits(&self, weight: &Self::Weight) -> u64 {
        weight.iter().map(|coefficient| self.0.bits(coefficient)).sum()
    }
}

impl<F: Field> Ring for Polynomials<F> {
    fn neg(&self, a: &Self::Weight) -> Self::Weight {
        a.iter().map(|coefficient| self.0.neg(coefficient)).collect()
    }
}

/// The normal weights are monic.
impl<F: Field> Euclidean for Polynomials<F> {
    fn div_rem(&self, a: &Self::Weight, b: &Self::Weight) -> (Self::Weight, Self::Weight) {
        let field = &self.0;
        let reversed: Vec<_> = b.iter().rev().cloned().collect();
        let scale = field.inv(&reversed[0]);
        let top = b.len() - 1;
        let mut quotient = vec![field.zero(); a.len().saturating_sub(top)];
        let left =
            |quotient: &[F::Weight], degree| field.sub(&a[degree], &self.coefficient(quotient, &reversed, degree));
        for degree in (0..quotient.len()).rev() {
            quotient[degree] = field.mul(&left(&quotient, degree + top), &scale);
        }
        let rest = (0..top.min(a.len())).map(|degree| left(&quotient, degree)).collect();
        (quotient, self.trimmed(rest))
    }
    fn normalizer(&self, a: &Self::Weight) -> Self::Weight {
        a.last().map(|leading| self.0.inv(leading)).into_iter().collect()
    }
}

impl<F: Field> EuclideanDomain for Polynomials<F> {}

impl Residue for Polynomials<Rational> {
    fn residue(&self, weight: &Self::Weight, prime: &Prime) -> Option<u64> {
        let field = &prime.field;
        let horner = |value, next| Some(field.add(&field.mul(&value, &prime.x), &Rational.residue(next, prime)?));
        weight.iter().rev().try_fold(0, horner)
    }
}
