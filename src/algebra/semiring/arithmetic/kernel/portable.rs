//! The kernels in plain arithmetic, for any processor and any modulus.

pub(super) fn dot_portable(a: &[u64], b: &[u64], modulus: u128) -> u64 {
    let mut low = 0u128;
    let mut high = 0u64;
    for (&x, &y) in a.iter().zip(b) {
        let (sum, carry) = low.overflowing_add(u128::from(x) * u128::from(y));
        low = sum;
        high += u64::from(carry);
    }
    let top = (u128::from(high) << 64 | low >> 64) % modulus;
    ((top << 64 | u128::from(low as u64)) % modulus) as u64
}

/// Shoup's method: with `⌊scale·2^64 / modulus⌋` at hand, each quotient costs one multiplication.
pub(super) fn add_scaled_portable(sum: &mut [u64], scale: u64, row: &[u64], modulus: u128) {
    if modulus > 1 << 63 {
        for (total, &x) in sum.iter_mut().zip(row) {
            *total = ((u128::from(*total) + u128::from(scale) * u128::from(x)) % modulus) as u64;
        }
        return;
    }
    let ratio = ((u128::from(scale) << 64) / modulus) as u64;
    let modulus = modulus as u64;
    let fold = |value: u64| value.min(value.wrapping_sub(modulus));
    for (total, &x) in sum.iter_mut().zip(row) {
        let quotient = ((u128::from(ratio) * u128::from(x)) >> 64) as u64;
        *total = fold(*total + fold(scale.wrapping_mul(x).wrapping_sub(quotient.wrapping_mul(modulus))));
    }
}
