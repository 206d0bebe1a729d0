//! The integers, of any size.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer as _;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Euclidean, EuclideanDomain, Prime, Residue, Ring, Semiring, not_a_weight, syntax};
use crate::Result;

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
        weight.to_i64().map_or_else(|| weight.to_string(), |small| small.to_string())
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

/// `Σ x·y` without a temporary for each product, when one factor has few limbs.
pub(super) fn sum_of_products<'a>(pairs: impl Iterator<Item = (&'a BigInt, &'a BigInt)>) -> BigInt {
    let mut small = 0i128;
    let mut large = BigInt::ZERO;
    let mut limbs: [Vec<u128>; 2] = Default::default();
    for (x, y) in pairs {
        if let (Some(x), Some(y)) = (x.to_i64(), y.to_i64())
            && let Some(sum) = small.checked_add(i128::from(x) * i128::from(y))
        {
            small = sum;
            continue;
        }
        let (short, long) = if x.bits() < y.bits() { (x, y) } else { (y, x) };
        if short.bits() > 256 {
            large += x * y;
            continue;
        }
        // Each slot sums 64-bit halves, so carries can wait for the end.
        let slots = &mut limbs[usize::from(x.sign() != y.sign())];
        let length = short.iter_u64_digits().len() + long.iter_u64_digits().len();
        slots.resize(slots.len().max(length), 0);
        for (offset, factor) in short.iter_u64_digits().enumerate() {
            let mut high = 0;
            for (slot, digit) in slots[offset..].iter_mut().zip(long.iter_u64_digits()) {
                let product = u128::from(factor) * u128::from(digit) + high;
                *slot += u128::from(product as u64);
                high = product >> 64;
            }
            slots[offset + long.iter_u64_digits().len()] += high;
        }
    }
    for (slots, sign) in limbs.iter().zip([Sign::Plus, Sign::Minus]).filter(|(slots, _)| !slots.is_empty()) {
        let mut carry = 0;
        let mut digits = Vec::with_capacity(2 * slots.len() + 2);
        for slot in slots.iter().chain(&[0]) {
            carry += slot;
            digits.extend([carry as u32, (carry >> 32) as u32]);
            carry >>= 64;
        }
        large += BigInt::from_biguint(sign, BigUint::new(digits));
    }
    if large.is_zero() { small.into() } else { large + small }
}

/// Lehmer's algorithm (Knuth, TAOCP 4.5.2, Algorithm L): many of Euclid's steps on the leading
/// words, then one on the whole numbers. num-bigint's own gcd removes a bit or two at a time.
fn lehmer_gcd(a: BigInt, b: BigInt) -> BigInt {
    let (mut a, mut b) = if a < b { (b, a) } else { (a, b) };
    while b.bits() > 64 {
        let shift = a.bits() - 62;
        let leading = |value: &BigInt| (value >> shift).to_i64().unwrap_or(0);
        let (mut x, mut y) = (leading(&a), leading(&b));
        let (mut p, mut q, mut r, mut s) = (1i64, 0i64, 0i64, 1i64);
        while y + r != 0 && y + s != 0 && (x + p) / (y + r) == (x + q) / (y + s) {
            let quotient = (x + p) / (y + r);
            (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
            (x, y) = (y, x - quotient * y);
        }
        (a, b) = if q == 0 { (b.clone(), a % b) } else { (&a * p + &b * q, a * r + b * s) };
    }
    match b.to_u64() {
        Some(0) | None => a,
        Some(small) => small.gcd(&(a % small).to_u64().unwrap_or(0)).into(),
    }
}

#[cfg(test)]
mod tests {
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
            let (x, y) = (&a[0] * &a[1], &b[0] * &a[1]);
            assert_eq!(Integer.gcd(&x, &y), x.gcd(&y));
        }
        let extreme = vec![BigInt::from(i64::MIN); 5];
        assert_eq!(Integer.dot(&extreme, &extreme), BigInt::from(5) << 126);
    }
}
