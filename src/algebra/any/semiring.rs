//! A semiring of any type.

use std::any::Any;
use std::sync::Arc;

use super::weight::{AnyWeight, typed_row};
use crate::algebra::semiring::Semiring;
use crate::error::Result;

/// The operations of a [`Semiring`], on weights whose type is hidden.
trait Arithmetic: Any + Send + Sync {
    fn name(&self) -> String;
    fn has(&self, weight: &AnyWeight) -> bool;
    fn add(&self, a: &AnyWeight, b: &AnyWeight) -> AnyWeight;
    fn mul(&self, a: &AnyWeight, b: &AnyWeight) -> AnyWeight;
    fn dot(&self, a: &[AnyWeight], b: &[AnyWeight]) -> AnyWeight;
    fn parse(&self, text: &str) -> Result<AnyWeight>;
    fn print(&self, weight: &AnyWeight) -> String;
    fn is_zero(&self, weight: &AnyWeight) -> bool;
    fn bits(&self, weight: &AnyWeight) -> u64;
}

struct Erased<S>(S);

impl<S: Semiring> Arithmetic for Erased<S> {
    fn name(&self) -> String {
        self.0.name()
    }
    fn has(&self, weight: &AnyWeight) -> bool {
        weight.get::<S::Weight>().is_some()
    }
    fn add(&self, a: &AnyWeight, b: &AnyWeight) -> AnyWeight {
        AnyWeight::new(self.0.add(a.typed(), b.typed()))
    }
    fn mul(&self, a: &AnyWeight, b: &AnyWeight) -> AnyWeight {
        AnyWeight::new(self.0.mul(a.typed(), b.typed()))
    }
    fn dot(&self, a: &[AnyWeight], b: &[AnyWeight]) -> AnyWeight {
        AnyWeight::new(self.0.dot(&typed_row(a), &typed_row(b)))
    }
    fn parse(&self, text: &str) -> Result<AnyWeight> {
        self.0.parse(text).map(AnyWeight::new)
    }
    fn print(&self, weight: &AnyWeight) -> String {
        self.0.print(weight.typed())
    }
    fn is_zero(&self, weight: &AnyWeight) -> bool {
        self.0.is_zero(weight.typed())
    }
    fn bits(&self, weight: &AnyWeight) -> u64 {
        self.0.bits(weight.typed())
    }
}

#[derive(Clone)]
pub(crate) struct AnySemiring {
    arithmetic: Arc<dyn Arithmetic>,
    zero: AnyWeight,
    one: AnyWeight,
}

impl AnySemiring {
    pub fn new<S: Semiring>(semiring: S) -> Self {
        let zero = AnyWeight::new(semiring.zero());
        let one = AnyWeight::new(semiring.one());
        Self { arithmetic: Arc::new(Erased(semiring)), zero, one }
    }

    /// `None` unless its type is `S`.
    pub fn get<S: Semiring>(&self) -> Option<&S> {
        let arithmetic: &dyn Any = self.arithmetic.as_ref();
        arithmetic.downcast_ref::<Erased<S>>().map(|erased| &erased.0)
    }

    /// For a semiring that is known to have the type `S`.
    pub fn typed<S: Semiring>(&self) -> &S {
        self.get().expect("an algorithm gets the semiring that it was made for")
    }

    /// Whether `weight` has the type of its weights.
    pub fn has(&self, weight: &AnyWeight) -> bool {
        self.arithmetic.has(weight)
    }
}

impl Semiring for AnySemiring {
    type Weight = AnyWeight;

    fn name(&self) -> String {
        self.arithmetic.name()
    }
    fn zero(&self) -> AnyWeight {
        self.zero.clone()
    }
    fn one(&self) -> AnyWeight {
        self.one.clone()
    }
    fn add(&self, a: &AnyWeight, b: &AnyWeight) -> AnyWeight {
        self.arithmetic.add(a, b)
    }
    fn mul(&self, a: &AnyWeight, b: &AnyWeight) -> AnyWeight {
        self.arithmetic.mul(a, b)
    }
    fn dot(&self, a: &[AnyWeight], b: &[AnyWeight]) -> AnyWeight {
        self.arithmetic.dot(a, b)
    }
    fn parse(&self, text: &str) -> Result<AnyWeight> {
        self.arithmetic.parse(text)
    }
    fn print(&self, weight: &AnyWeight) -> String {
        self.arithmetic.print(weight)
    }
    fn is_zero(&self, weight: &AnyWeight) -> bool {
        self.arithmetic.is_zero(weight)
    }
    fn bits(&self, weight: &AnyWeight) -> u64 {
        self.arithmetic.bits(weight)
    }
}
