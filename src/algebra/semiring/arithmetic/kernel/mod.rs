//! The inner loops of arithmetic modulo a word: dot products and the scaled sum.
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
/// Pairing costs one more product for each vector, which fewer rows or columns do not repay.
#[cfg(target_arch = "x86_64")]
const FEWEST_TO_PAIR: usize = 8;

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

/// For each row, its [`dot`] with each column.
pub(crate) fn dots(rows: &[&[u64]], columns: &[&[u64]], modulus: u128) -> Vec<Vec<u64>> {
    #[cfg(target_arch = "x86_64")]
    if modulus <= 1 << 61
        && rows.len().min(columns.len()) >= FEWEST_TO_PAIR
        && let length @ SHORTEST_VECTOR_DOT.. = rows[0].len()
        && rows.iter().chain(columns).all(|vector| vector.len() == length)
        && !is_x86_feature_detected!("avx512ifma")
        && is_x86_feature_detected!("avx2")
    {
        // SAFETY: the processor has the feature, as just checked.
        return unsafe { avx2::dots(rows, columns, length, modulus) };
    }
    rows.iter().map(|row| columns.iter().map(|column| dot(row, column, modulus)).collect()).collect()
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

    #[test]
    fn many_dot_products_at_once_agree_with_each_alone() {
        let mut rng = fastrand::Rng::with_seed(3);
        for modulus in [2, 251, (1 << 61) - 1, 1 << 61, (1 << 64) - 59] {
            for (length, shortfall) in [(0, 0), (32, 0), (47, 0), (1000, 0), (100, 20)] {
                let mut vectors: Vec<Vec<u64>> =
                    (0..20).map(|_| (0..length).map(|_| rng.u128(..modulus) as u64).collect()).collect();
                vectors[0].fill((modulus - 1) as u64);
                vectors[19].fill((modulus - 1) as u64);
                vectors[12].truncate(length - shortfall);
                let vectors: Vec<&[u64]> = vectors.iter().map(Vec::as_slice).collect();
                let (rows, columns) = vectors.split_at(9);
                let alone = |row: &&[u64]| columns.iter().map(|column| dot_portable(row, column, modulus)).collect();
                let expected: Vec<Vec<u64>> = rows.iter().map(alone).collect();
                assert_eq!(dots(rows, columns, modulus), expected, "modulo {modulus}");
                #[cfg(target_arch = "x86_64")]
                if modulus <= 1 << 61 && shortfall == 0 && is_x86_feature_detected!("avx2") {
                    // SAFETY: the processor has the feature. It may have a better one too, which `dots` would take.
                    assert_eq!(unsafe { avx2::dots(rows, columns, length, modulus) }, expected);
                }
            }
        }
    }
}
