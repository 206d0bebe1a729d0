//! The kernels in four lanes, from products of 32-bit halves.

use std::arch::x86_64::*;

use super::portable::add_scaled_portable;

#[target_feature(enable = "avx2")]
fn load(lanes: &[u64; 4]) -> __m256i {
    // SAFETY: the reference covers the 32 bytes read, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(lanes.as_ptr().cast()) }
}

#[target_feature(enable = "avx2")]
fn store(lanes: &mut [u64; 4], value: __m256i) {
    // SAFETY: the reference covers the 32 bytes written, and the store needs no alignment.
    unsafe { _mm256_storeu_si256(lanes.as_mut_ptr().cast(), value) }
}

#[target_feature(enable = "avx2")]
fn top(value: __m256i) -> __m256i {
    _mm256_srli_epi64::<32>(value)
}

/// Each place keeps its sum modulo 2^64 and the sum of its terms' upper halves, which together give
/// the whole sum. With a modulus up to 2^61, several products fit in one term.
#[target_feature(enable = "avx2")]
pub fn dot(a: &[u64], b: &[u64], modulus: u128) -> u64 {
    let length = a.len().min(b.len());
    let (a, a_rest) = a[..length].as_chunks::<16>();
    let (b, b_rest) = b[..length].as_chunks::<16>();
    let product = _mm256_mul_epu32;
    let plus = _mm256_add_epi64;
    let zero = _mm256_setzero_si256();
    let gather = |[wrapped, upper]: [__m256i; 2], term| [plus(wrapped, term), plus(upper, top(term))];
    let [mut low, mut middle, mut high] = [[zero; 2]; 3];
    for (a, b) in a.iter().zip(b) {
        let mut crossed = zero;
        let mut tops = zero;
        for (x, y) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
            let x = load(x);
            let y = load(y);
            low = gather(low, product(x, y));
            crossed = plus(crossed, plus(product(top(x), y), product(x, top(y))));
            tops = plus(tops, product(top(x), top(y)));
        }
        middle = gather(middle, crossed);
        high = gather(high, tops);
    }
    let total = |part| {
        let mut lanes = [0; 4];
        store(&mut lanes, part);
        lanes[0].wrapping_add(lanes[1]).wrapping_add(lanes[2]).wrapping_add(lanes[3])
    };
    let whole = |[wrapped, upper]: [__m256i; 2]| {
        (u128::from(total(upper)) << 32) + u128::from(total(wrapped).wrapping_sub(total(upper) << 32))
    };
    let rest: u128 = a_rest.iter().zip(b_rest).map(|(&x, &y)| u128::from(x) * u128::from(y)).sum();
    let upper = ((whole(high) << 32) + whole(middle)) % modulus;
    (((upper << 32) + whole(low) + rest) % modulus) as u64
}

/// Shoup's method with the quotient from three products, which is at most 3 too small.
#[target_feature(enable = "avx2")]
pub fn add_scaled(sum: &mut [u64], scale: u64, row: &[u64], modulus: u64) {
    let length = sum.len().min(row.len());
    let (sum, sum_rest) = sum[..length].as_chunks_mut::<4>();
    let (row, row_rest) = row[..length].as_chunks::<4>();
    add_scaled_portable(sum_rest, scale, row_rest, modulus.into());
    let ratio = ((u128::from(scale) << 64) / u128::from(modulus)) as u64;
    let [ratio, scale, once, twice] =
        [ratio, scale, modulus, 2 * modulus].map(|value| _mm256_set1_epi64x(value as i64));
    let product = _mm256_mul_epu32;
    let plus = _mm256_add_epi64;
    let minus = _mm256_sub_epi64;
    // The difference is within ±2^63, so its sign says whether to keep it.
    let fold = |value, by| {
        let less = _mm256_castsi256_pd(minus(value, by));
        _mm256_castpd_si256(_mm256_blendv_pd(less, _mm256_castsi256_pd(value), less))
    };
    let cross = |a, b| plus(product(top(a), b), product(a, top(b)));
    for (total, x) in sum.iter_mut().zip(row) {
        let x = load(x);
        let quotient =
            plus(product(top(ratio), top(x)), plus(top(product(top(ratio), x)), top(product(ratio, top(x)))));
        let upper = _mm256_slli_epi64::<32>(minus(cross(scale, x), cross(once, quotient)));
        let scaled = plus(minus(product(scale, x), product(once, quotient)), upper);
        store(total, fold(plus(load(total), fold(fold(scaled, twice), once)), once));
    }
}
