//! Two operations on big integers, done faster than num-bigint does them.

use std::mem::swap;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer as _;
use num_traits::{ToPrimitive, Zero};

use crate::interrupt;

/// A gcd of longer numbers may take long enough to be interrupted.
const MANY_BITS: u64 = 1 << 14;
/// With a shorter factor of more bits, num-bigint's own product is faster.
const LONGEST_SHORT_FACTOR: u64 = 256;

/// `Σ x·y` without a temporary for each product, when one factor has few limbs.
pub(crate) fn sum_of_products<'a>(pairs: impl Iterator<Item = (&'a BigInt, &'a BigInt)>) -> BigInt {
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
        if short.bits() > LONGEST_SHORT_FACTOR {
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
pub(crate) fn lehmer_gcd(mut a: BigInt, mut b: BigInt) -> BigInt {
    if a < b {
        swap(&mut a, &mut b);
    }
    while b.bits() > 64 {
        if b.bits() > MANY_BITS {
            interrupt::poll();
        }
        let shift = a.bits() - 62;
        let leading = |value: &BigInt| (value >> shift).to_i64().unwrap_or(0);
        let mut x = leading(&a);
        let mut y = leading(&b);
        // The rows (p, q) and (r, s) are the steps so far, as a matrix.
        let mut p = 1i64;
        let mut q = 0i64;
        let mut r = 0i64;
        let mut s = 1i64;
        while y + r != 0 && y + s != 0 && (x + p) / (y + r) == (x + q) / (y + s) {
            let quotient = (x + p) / (y + r);
            p -= quotient * r;
            q -= quotient * s;
            x -= quotient * y;
            swap(&mut p, &mut r);
            swap(&mut q, &mut s);
            swap(&mut x, &mut y);
        }
        if q == 0 {
            a %= &b;
            swap(&mut a, &mut b);
        } else {
            let larger = &a * p + &b * q;
            b = a * r + b * s;
            a = larger;
        }
    }
    match b.to_u64() {
        Some(0) | None => a,
        Some(small) => small.gcd(&(a % small).to_u64().unwrap_or(0)).into(),
    }
}
