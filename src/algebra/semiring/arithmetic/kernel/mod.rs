//! The two inner loops of arithmetic modulo a word: the dot product and the scaled sum.
//!
//! Inputs are reduced. Each loop has a portable form and vector forms chosen at run time.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

use portable::{add_scaled_portable, dot_portable};

/// Shorter rows do not repay setting up the vector registers.
#[cfg(target_arch = "x86_64")]
const SHORTEST_VECTOR_DOT: usize = 32;
#[cfg(target_arch = "x86_64")]
const SHORTEST_VECTOR_SUM: usize = 16;

/// `Σ a[i]·b[i]`, reduced once at the end.
pub(crate) fn dot(a: &[u64], b: &[u64], modulus: u128) -> u64 {
    #[cfg(target_arch = "x86_64")]
    if a.len().min(b.len()) >= SHORTEST_VECTOR_DOT && is_x86_feature_detected!("avx512ifma") {
        // SAFETY: the processor has the feature, as just checked.
        return unsafe { avx512::dot(a, b, modulus) };
    }
    #[cfg(target_arch = "x86_64")]
    if modulus <= 1 << 61 && a.len().min(b.len()) >= SHORTEST_VECTOR_DOT && is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the feature, as just checked.
        return unsafe { avx2::dot(a, b, modulus) };
    }
    dot_portable(a, b, modulus)
}

/// `sum[i] += scale·row[i]`.
pub(crate) fn add_scaled(sum: &mut [u64], scale: u64, row: &[u64], modulus: u128) {
    #[cfg(target_arch = "x86_64")]
    if modulus <= 1 << 62 && row.len() >= SHORTEST_VECTOR_SUM && is_x86_feature_detected!("avx512dq") {
        // SAFETY: the processor has the feature, as just checked.
        return unsafe { avx512::add_scaled(sum, scale, row, modulus as u64) };
    }
    #[cfg(target_arch = "x86_64")]
    if modulus <= 1 << 62 && row.len() >= SHORTEST_VECTOR_SUM && is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the feature, as just checked.
        return unsafe { avx2::add_scaled(sum, scale, row, modulus as u64) };
    }
    add_scaled_portable(sum, scale, row, modulus);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_agrees_with_plain_arithmetic() {
        let mut rng = fastrand::Rng::with_seed(2);
        for modulus in
            [2, 251, 1 << 32, (1 << 61) - 1, 1 << 61, 1 << 62, (1 << 62) + 1, 1 << 63, (1 << 64) - 59, 1 << 64]
        {
            for (length, extreme) in [(0, false), (7, false), (100, false), (2500, false), (2500, true)] {
                let mut value = || if extreme { modulus - 1 } else { rng.u128(..modulus) } as u64;
                let [a, b]: [Vec<u64>; 2] = [(); 2].map(|()| (0..length).map(|_| value()).collect());
                let scale = value();
                let plain =
                    |sum: u64, x: u64, y: u64| ((u128::from(sum) + u128::from(x) * u128::from(y)) % modulus) as u64;
                let product = a.iter().zip(&b).fold(0, |sum, (&x, &y)| plain(sum, x, y));
                assert_eq!([dot(&a, &b, modulus), dot_portable(&a, &b, modulus)], [product; 2]);
                let scaled: Vec<u64> = a.iter().zip(&b).map(|(&x, &y)| plain(x, scale, y)).collect();
                #[cfg(target_arch = "x86_64")]
                if modulus <= 1 << 62 && is_x86_feature_detected!("avx2") {
                    let mut sum = a.clone();
                    // SAFETY: the processor has the feature. It may have a better one too, which `dot` would take.
                    unsafe { avx2::add_scaled(&mut sum, scale, &b, modulus as u64) };
                    assert_eq!(sum, scaled);
                    assert!(modulus > 1 << 61 || unsafe { avx2::dot(&a, &b, modulus) } == product);
                }
                for kernel in [add_scaled, add_scaled_portable] {
                    let mut sum = a.clone();
                    kernel(&mut sum, scale, &b, modulus);
                    assert_eq!(sum, scaled, "modulo {modulus}");
                }
            }
        }
    }
}
