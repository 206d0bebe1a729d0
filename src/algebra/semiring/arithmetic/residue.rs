//! Maps from rings of characteristic zero onto word-sized prime fields.
//!
//! A non-zero residue proves that a weight is not zero. A zero residue proves nothing, so callers
//! check exactly and go on to the next prime when they must.

use std::sync::{Mutex, PoisonError};

use crate::algebra::semiring::modular::PrimeField;
use crate::algebra::semiring::traits::Semiring;

/// A prime field, with images for the unknowns of the rings that map onto it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prime {
    pub field: PrimeField,
    /// A square root of −1.
    pub i: u64,
    /// Where polynomials are evaluated.
    pub x: u64,
}

impl Prime {
    /// Every prime in the sequence is above 2 to this power.
    pub const BITS: u64 = 60;

    /// The primes below 2^61 that are 1 modulo 4, from the largest down.
    pub fn nth(index: usize) -> Self {
        static FOUND: Mutex<Vec<Prime>> = Mutex::new(Vec::new());
        let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
        let mut candidate = found.last().map_or((1 << 61) + 1, |last| last.field.prime());
        while found.len() <= index {
            candidate -= 4;
            found.extend(PrimeField::new(candidate).map(Self::of));
        }
        found[index]
    }

    fn of(field: PrimeField) -> Self {
        let prime = field.prime();
        let power = |base: u64| {
            (0..64).rev().fold(1, |value, bit| {
                let square = field.mul(&value, &value);
                if (prime / 4) >> bit & 1 == 1 { field.mul(&square, &base) } else { square }
            })
        };
        let i = (2..prime)
            .map(power)
            .find(|root| field.mul(root, root) == prime - 1)
            .expect("half of all bases give a root");
        Self { field, i, x: fastrand::Rng::with_seed(prime).u64(..prime) }
    }
}

/// A ring with a homomorphism onto (almost) every [`Prime`].
pub(crate) trait Residue: Semiring {
    /// The image of `weight`, unless the prime divides a denominator.
    fn residue(&self, weight: &Self::Weight, prime: &Prime) -> Option<u64>;
}
