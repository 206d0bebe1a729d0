//! What a semiring is, and the classes that allow better algorithms.

use std::fmt::Debug;

use crate::error::Result;

/// A set of weights with an addition and a multiplication, which need not commute.
pub trait Semiring: Clone + Send + Sync + 'static {
    /// An element. Equal elements must compare equal.
    type Weight: Clone + PartialEq + Debug + Send + Sync + 'static;

    /// The name by which the API knows it.
    fn name(&self) -> String;
    /// The unit of addition.
    fn zero(&self) -> Self::Weight;
    /// The unit of multiplication.
    fn one(&self) -> Self::Weight;
    /// `a + b`.
    fn add(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight;
    /// `a · b`.
    fn mul(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight;
    /// Reads a weight, at least as [`print`](Self::print) writes it.
    fn parse(&self, text: &str) -> Result<Self::Weight>;
    /// Writes a weight. Equal weights give equal text.
    fn print(&self, weight: &Self::Weight) -> String;

    /// Whether `weight` is the unit of addition.
    fn is_zero(&self, weight: &Self::Weight) -> bool {
        *weight == self.zero()
    }

    /// Roughly the storage that `weight` takes, for limits and for choosing small pivots.
    fn bits(&self, _weight: &Self::Weight) -> u64 {
        64
    }

    /// `Σ a[i] · b[i]`, as far as the shorter goes. Override it to delay reductions.
    fn dot(&self, a: &[Self::Weight], b: &[Self::Weight]) -> Self::Weight {
        a.iter().zip(b).fold(self.zero(), |sum, (x, y)| self.add(&sum, &self.mul(x, y)))
    }

    /// For each row, its [`dot`](Self::dot) with each column. It is no part of the library's promise.
    #[doc(hidden)]
    fn dots(&self, rows: &[&[Self::Weight]], columns: &[&[Self::Weight]]) -> Vec<Vec<Self::Weight>> {
        rows.iter().map(|row| columns.iter().map(|column| self.dot(row, column)).collect()).collect()
    }

    /// `sum[i] += scale · row[i]`, as far as the shorter goes.
    fn add_scaled(&self, sum: &mut [Self::Weight], scale: &Self::Weight, row: &[Self::Weight]) {
        for (total, x) in sum.iter_mut().zip(row).filter(|(_, x)| !self.is_zero(x)) {
            *total = self.add(total, &self.mul(scale, x));
        }
    }
}

/// A commutative semiring with subtraction.
pub trait Ring: Semiring {
    /// `−a`.
    fn neg(&self, a: &Self::Weight) -> Self::Weight;

    /// `a − b`.
    fn sub(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight {
        self.add(a, &self.neg(b))
    }
}

/// A ring in which Euclid's algorithm ends.
pub trait Euclidean: Ring {
    /// `(q, r)` with `a = q·b + r` and `r` smaller than `b`, which is not zero.
    /// If `b` divides `a` and is [normal](Self::normalizer), `r` is zero.
    fn div_rem(&self, a: &Self::Weight, b: &Self::Weight) -> (Self::Weight, Self::Weight);

    /// The unit that makes the non-zero `a` normal: the chosen one among its associates.
    fn normalizer(&self, a: &Self::Weight) -> Self::Weight;

    /// A generator of `{x | x·a = 0}` for a normal `a`. In a domain it is zero.
    fn annihilator(&self, _a: &Self::Weight) -> Self::Weight {
        self.zero()
    }

    /// The normal greatest common divisor.
    fn gcd(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight {
        let normal = |x: Self::Weight| if self.is_zero(&x) { x } else { self.mul(&self.normalizer(&x), &x) };
        let mut a = normal(a.clone());
        let mut b = normal(b.clone());
        while !self.is_zero(&b) {
            let rest = normal(self.div_rem(&a, &b).1);
            a = std::mem::replace(&mut b, rest);
        }
        a
    }
}

/// A Euclidean ring without zero divisors, and so a principal ideal domain.
pub trait EuclideanDomain: Euclidean {}

/// A ring in which every weight but zero has an inverse.
pub trait Field: Ring {
    /// `1 / a`, for a non-zero `a`.
    fn inv(&self, a: &Self::Weight) -> Self::Weight;
}

/// A semiring small enough to list.
pub trait Finite: Semiring {
    /// Every weight, once.
    fn elements(&self) -> Vec<Self::Weight>;
}
