//! The kernels in eight lanes.

use std::arch::x86_64::*;

use super::portable::{add_scaled_portable, dot_portable};

#[target_feature(enable = "avx512f")]
fn load(lanes: &[u64; 8]) -> __m512i {
    // SAFETY: the reference covers the 64 bytes read, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(lanes.as_ptr().cast()) }
}

#[target_feature(enable = "avx512f")]
fn store(lanes: &mut [u64; 8], value: __m512i) {
    // SAFETY: the reference covers the 64 bytes written, and the store needs no alignment.
    unsafe { _mm512_storeu_si512(lanes.as_mut_ptr().cast(), value) }
}

/// Splits each word into 52 and 12 bits, and sums the partial products by their place.
#[target_feature(enable = "avx512f,avx512ifma")]
pub fn dot(a: &[u64], b: &[u64], modulus: u128) -> u64 {
    // Three sums of this many 52-bit terms, over all lanes, stay below 2^64.
    const RUN: usize = 128;
    let length = a.len().min(b.len());
    let (a, a_rest) = a[..length].as_chunks::<8>();
    let (b, b_rest) = b[..length].as_chunks::<8>();
    let mut total = u128::from(dot_portable(a_rest, b_rest, modulus));
    for (a, b) in a.chunks(RUN).zip(b.chunks(RUN)) {
        let mut sums = [_mm512_setzero_si512(); 7];
        for (x, y) in a.iter().zip(b) {
            let x = load(x);
            let y = load(y);
            let x_top = _mm512_srli_epi64::<52>(x);
            let y_top = _mm512_srli_epi64::<52>(y);
            sums[0] = _mm512_madd52lo_epu64(sums[0], x, y);
            sums[1] = _mm512_madd52hi_epu64(sums[1], x, y);
            sums[2] = _mm512_madd52lo_epu64(sums[2], x, y_top);
            sums[3] = _mm512_madd52lo_epu64(sums[3], x_top, y);
            sums[4] = _mm512_madd52hi_epu64(sums[4], x, y_top);
            sums[5] = _mm512_madd52hi_epu64(sums[5], x_top, y);
            sums[6] = _mm512_madd52lo_epu64(sums[6], x_top, y_top);
        }
        let place = |x, y, z| u128::from(_mm512_reduce_add_epi64(_mm512_add_epi64(_mm512_add_epi64(x, y), z)) as u64);
        let upper = ((place(sums[4], sums[5], sums[6]) << 52) + place(sums[1], sums[2], sums[3])) % modulus;
        total = ((upper << 52) + u128::from(_mm512_reduce_add_epi64(sums[0]) as u64) + total) % modulus;
    }
    total as u64
}

/// Shoup's method with the quotient from three 32-bit products, which is at most 3 too small.
#[target_feature(enable = "avx512f,avx512dq")]
pub fn add_scaled(sum: &mut [u64], scale: u64, row: &[u64], modulus: u64) {
    let length = sum.len().min(row.len());
    let (sum, sum_rest) = sum[..length].as_chunks_mut::<8>();
    let (row, row_rest) = row[..length].as_chunks::<8>();
    add_scaled_portable(sum_rest, scale, row_rest, modulus.into());
    let ratio = ((u128::from(scale) << 64) / u128::from(modulus)) as u64;
    let [ratio, ratio_top, scale, once, twice] =
        [ratio, ratio >> 32, scale, modulus, 2 * modulus].map(|value| _mm512_set1_epi64(value as i64));
    let fold = |value, by| _mm512_min_epu64(value, _mm512_sub_epi64(value, by));
    for (total, x) in sum.iter_mut().zip(row) {
        let x = load(x);
        let x_top = _mm512_srli_epi64::<32>(x);
        let cross = _mm512_add_epi64(
            _mm512_srli_epi64::<32>(_mm512_mul_epu32(ratio_top, x)),
            _mm512_srli_epi64::<32>(_mm512_mul_epu32(ratio, x_top)),
        );
        let quotient = _mm512_add_epi64(_mm512_mul_epu32(ratio_top, x_top), cross);
        let product = _mm512_sub_epi64(_mm512_mullo_epi64(scale, x), _mm512_mullo_epi64(quotient, once));
        store(total, fold(_mm512_add_epi64(load(total), fold(fold(product, twice), once)), once));
    }
}
