//! The integers, of any size.

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{Signed, ToPrimitive};

use super::arithmetic::big::{decimal, lehmer_gcd, sum_of_products};
use super::arithmetic::residue::{Prime, Residue};
use super::arithmetic::syntax::{self, not_a_weight};
use super::traits::{Euclidean, EuclideanDomain, Ring, Semiring};
use crate::error::Result;

/// `integer`.
#[derive(Clone, Copy, Debug)]
pub struct Integer;

impl Semiring for Integer {
    type Weight = BigInt;

    fn name(&self) -> String {
        "integer".into()
    }
    fn zero(&self) -> BigInt {
        BigInt::ZERO
    }
    fn one(&self) -> BigInt {
        BigInt::ONE
    }
    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }
    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a * b
    }
    fn parse(&self, text: &str) -> Result<BigInt> {
        syntax::integer(text).ok_or_else(|| not_a_weight(text, "an integer, such as -12"))
    }
    fn print(&self, weight: &BigInt) -> String {
        weight.to_i64().map_or_else(|| decimal(weight), |small| small.to_string())
    }
    fn bits(&self, weight: &BigInt) -> u64 {
        weight.bits()
    }
    fn dot(&self, a: &[BigInt], b: &[BigInt]) -> BigInt {
        sum_of_products(a.iter().zip(b))
    }
}

impl Ring for Integer {
    fn neg(&self, a: &BigInt) -> BigInt {
        -a
    }
    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a - b
    }
}

impl Euclidean for Integer {
    fn div_rem(&self, a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
        a.div_mod_floor(b)
    }
    fn normalizer(&self, a: &BigInt) -> BigInt {
        a.signum()
    }
    fn gcd(&self, a: &BigInt, b: &BigInt) -> BigInt {
        lehmer_gcd(a.abs(), b.abs())
    }
}

impl EuclideanDomain for Integer {}

impl Residue for Integer {
    fn residue(&self, weight: &BigInt, prime: &Prime) -> Option<u64> {
        Some(prime.field.ring().reduce(weight))
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::Sign;

    use super::*;

    fn random(rng: &mut fastrand::Rng) -> BigInt {
        let length = [0, 1, 8, 9, 30, 200][rng.usize(..6)];
        let bytes: Vec<u8> = (0..length).map(|_| if rng.bool() { 255 } else { rng.u8(..) }).collect();
        BigInt::from_bytes_le(if rng.bool() { Sign::Plus } else { Sign::Minus }, &bytes)
    }

    #[test]
    fn tuned_gcd_and_dot_agree_with_num_bigint() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let a: Vec<BigInt> = (0..9).map(|_| random(&mut rng)).collect();
            let b: Vec<BigInt> = (0..9).map(|_| random(&mut rng)).collect();
            assert_eq!(Integer.dot(&a, &b), a.iter().zip(&b).map(|(x, y)| x * y).sum());
            let x = &a[0] * &a[1];
            let y = &b[0] * &a[1];
            assert_eq!(Integer.gcd(&x, &y), x.gcd(&y));
        }
        let extreme = vec![BigInt::from(i64::MIN); 5];
        assert_eq!(Integer.dot(&extreme, &extreme), BigInt::from(5) << 126);
    }
}
