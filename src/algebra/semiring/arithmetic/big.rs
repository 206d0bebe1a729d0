//! Three operations on big integers, done faster than num-bigint does them.

use std::fmt::Write;
use std::mem::swap;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer as _;
use num_traits::{ToPrimitive, Zero};

use crate::interrupt;

/// A gcd of longer numbers may take long enough to be interrupted.
const MANY_BITS: u64 = 1 << 14;
/// With a shorter factor of more bits, num-bigint's own product is faster.
const LONGEST_SHORT_FACTOR: u64 = 256;
/// With more bits, num-bigint prints faster.
const LONGEST_PLAIN_DECIMAL: u64 = 1 << 14;
/// The largest power of ten in a limb.
const GROUP: u64 = 10_u64.pow(19);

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

/// A number in decimal. It is divided by 10^19 again and again, each time through a product with the reciprocal
/// (Möller and Granlund, 2011).
pub(crate) fn decimal(number: &BigInt) -> String {
    if let Some(small) = number.to_i128() {
        return small.to_string();
    }
    if number.bits() > LONGEST_PLAIN_DECIMAL {
        return number.to_string();
    }
    let mut limbs = number.magnitude().to_u64_digits();
    let mut groups = Vec::with_capacity(limbs.len() + 1);
    while !limbs.is_empty() {
        let mut rest = 0;
        for limb in limbs.iter_mut().rev() {
            (*limb, rest) = divide_by_group(rest, *limb);
        }
        groups.push(rest);
        limbs.pop_if(|top| *top == 0);
    }
    let sign = if number.sign() == Sign::Minus { "-" } else { "" };
    let mut text = format!("{sign}{}", groups.pop().unwrap_or(0));
    for group in groups.iter().rev() {
        _ = write!(text, "{group:019}");
    }
    text
}

/// The quotient and the remainder of a number of two limbs, of which `high` is below the divisor.
fn divide_by_group(high: u64, low: u64) -> (u64, u64) {
    const RECIPROCAL: u64 = (u128::MAX / GROUP as u128) as u64;
    let estimate = u128::from(RECIPROCAL) * u128::from(high) + (u128::from(high) << 64 | u128::from(low));
    let quotient = ((estimate >> 64) as u64).wrapping_add(1);
    let rest = low.wrapping_sub(quotient.wrapping_mul(GROUP));
    let is_over = u64::from(rest > estimate as u64);
    let quotient = quotient.wrapping_sub(is_over);
    let rest = rest.wrapping_add(GROUP * is_over);
    if rest >= GROUP { (quotient + 1, rest - GROUP) } else { (quotient, rest) }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_those_of_num_bigint() {
        let mut rng = fastrand::Rng::with_seed(1);
        for bytes in 0..400 {
            let random = BigInt::from_signed_bytes_le(&(0..bytes).map(|_| rng.u8(..)).collect::<Vec<_>>());
            let power = BigInt::from(10).pow(bytes);
            for number in [random, &power - 1, -power, (BigInt::from(1) << (8 * bytes)) - 1] {
                assert_eq!(decimal(&number), number.to_string());
            }
        }
    }
}
