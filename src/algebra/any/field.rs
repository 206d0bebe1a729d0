//! A field of any type.

use super::semiring::AnySemiring;
use super::weight::AnyWeight;
use crate::algebra::semiring::{Field, Ring, Semiring};
use crate::error::Result;

type Inverse = fn(&AnySemiring, &AnyWeight) -> AnyWeight;

#[derive(Clone)]
pub(crate) struct AnyField {
    semiring: AnySemiring,
    additive: Inverse,
    multiplicative: Inverse,
}

impl AnyField {
    pub fn new<F: Field>(field: F) -> Self {
        Self {
            semiring: AnySemiring::new(field),
            additive: |field, a| AnyWeight::new(field.typed::<F>().neg(a.typed())),
            multiplicative: |field, a| AnyWeight::new(field.typed::<F>().inv(a.typed())),
        }
    }
}

impl Semiring for AnyField {
    type Weight = AnyWeight;

    fn name(&self) -> String {
        self.semiring.name()
    }
    fn zero(&self) -> AnyWeight {
        self.semiring.zero()
    }
    fn one(&self) -> AnyWeight {
        self.semiring.one()
    }
    fn add(&self, a: &AnyWeight, b: &AnyWeight) -> AnyWeight {
        self.semiring.add(a, b)
    }
    fn mul(&self, a: &AnyWeight, b: &AnyWeight) -> AnyWeight {
        self.semiring.mul(a, b)
    }
    fn parse(&self, text: &str) -> Result<AnyWeight> {
        self.semiring.parse(text)
    }
    fn print(&self, weight: &AnyWeight) -> String {
        self.semiring.print(weight)
    }
    fn is_zero(&self, weight: &AnyWeight) -> bool {
        self.semiring.is_zero(weight)
    }
    fn bits(&self, weight: &AnyWeight) -> u64 {
        self.semiring.bits(weight)
    }
}

impl Ring for AnyField {
    fn neg(&self, a: &AnyWeight) -> AnyWeight {
        (self.additive)(&self.semiring, a)
    }
}

impl Field for AnyField {
    fn inv(&self, a: &AnyWeight) -> AnyWeight {
        (self.multiplicative)(&self.semiring, a)
    }
}
