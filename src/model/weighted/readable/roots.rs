//! The roots of a polynomial modulo a prime (Cantor and Zassenhaus, 1981), and the fractions that they stand for.

use num_bigint::BigInt;

use crate::algebra::semiring::{Euclidean, Fraction, Polynomials, PrimeField, Rational, Ring, Semiring};
use crate::budget::Budget;
use crate::error::Result;

/// Up to this prime, every number is tried.
const LARGEST_SEARCHED: u64 = 64;

/// From the constant up.
type Polynomial = Vec<u64>;

/// Each root of `polynomial`, which is monic, once.
pub(crate) fn roots(field: PrimeField, polynomial: &Polynomial, budget: Budget) -> Result<Vec<u64>> {
    let prime = field.prime();
    if prime <= LARGEST_SEARCHED {
        let value = |x: &u64| polynomial.iter().rev().fold(0, |sum, next| field.add(&field.mul(&sum, x), next));
        return Ok((0..prime).filter(|x| value(x) == 0).collect());
    }
    let ring = Polynomials::new(field);
    let x = vec![0, 1];
    // x^p − x has every number as a simple root.
    let mut parts = vec![ring.gcd(polynomial, &ring.sub(&power(&ring, &x, prime, polynomial), &x))];
    let mut rng = fastrand::Rng::with_seed(0);
    let mut found = Vec::new();
    while let Some(part) = parts.pop() {
        budget.check()?;
        match part[..] {
            [] | [_] => {}
            [constant, _] => found.push(field.neg(&constant)),
            _ => {
                // About half of the roots are squares once they are shifted.
                let half = power(&ring, &vec![rng.u64(..prime), 1], prime / 2, &part);
                let factor = ring.gcd(&part, &ring.sub(&half, &ring.one()));
                parts.push(ring.div_rem(&part, &factor).0);
                parts.push(factor);
            }
        }
    }
    Ok(found)
}

fn power(ring: &Polynomials<PrimeField>, base: &Polynomial, exponent: u64, modulus: &Polynomial) -> Polynomial {
    let mut result = ring.one();
    for bit in (0..u64::BITS).rev() {
        result = ring.div_rem(&ring.mul(&result, &result), modulus).1;
        if exponent >> bit & 1 == 1 {
            result = ring.div_rem(&ring.mul(&result, base), modulus).1;
        }
    }
    result
}

/// The shortest fraction that is `residue` modulo `prime`.
pub(super) fn fraction(residue: u64, prime: u64) -> Fraction<BigInt> {
    let size = |[above, below]: [i128; 2]| (above.abs().max(1) * below.abs(), below.abs());
    let mut earlier = [i128::from(prime), 0];
    let mut later = [i128::from(residue), 1];
    let mut best = later;
    while later[0] != 0 {
        if size(later) < size(best) {
            best = later;
        }
        let quotient = earlier[0] / later[0];
        earlier = [earlier[0] - quotient * later[0], earlier[1] - quotient * later[1]];
        std::mem::swap(&mut earlier, &mut later);
    }
    Rational.ratio(best[0], best[1])
}
