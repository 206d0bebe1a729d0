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

/// A dot product takes this many entries at a time.
const RUN: usize = 16;

/// A sum of products, by the places of their halves. Each place keeps its sum modulo 2^64 and the sum of its terms' upper
/// halves, which together give the whole sum.
struct ProductSum {
    low: [__m256i; 2],
    middle: [__m256i; 2],
    high: [__m256i; 2],
}

impl ProductSum {
    #[target_feature(enable = "avx2")]
    fn new() -> Self {
        let zero = [_mm256_setzero_si256(); 2];
        Self { low: zero, middle: zero, high: zero }
    }

    /// The products go into one term in the upper two places. There is room for four of factors below 2^61, or two of
    /// factors below 2^62.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn add<const COUNT: usize>(&mut self, factors: [[__m256i; 2]; COUNT]) {
        let product = _mm256_mul_epu32;
        let plus = _mm256_add_epi64;
        let gather = |[wrapped, upper]: [__m256i; 2], term| [plus(wrapped, term), plus(upper, top(term))];
        let mut crossed = _mm256_setzero_si256();
        let mut tops = _mm256_setzero_si256();
        for [x, y] in factors {
            self.low = gather(self.low, product(x, y));
            crossed = plus(crossed, plus(product(top(x), y), product(x, top(y))));
            tops = plus(tops, product(top(x), top(y)));
        }
        self.middle = gather(self.middle, crossed);
        self.high = gather(self.high, tops);
    }

    /// The sum over all lanes, and `more`, which is below 2^127.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn reduced(self, more: u128, modulus: u128) -> u64 {
        let total = |part| {
            let mut lanes = [0; 4];
            store(&mut lanes, part);
            lanes[0].wrapping_add(lanes[1]).wrapping_add(lanes[2]).wrapping_add(lanes[3])
        };
        let whole = |[wrapped, upper]: [__m256i; 2]| {
            (u128::from(total(upper)) << 32) + u128::from(total(wrapped).wrapping_sub(total(upper) << 32))
        };
        let upper = ((whole(self.high) << 32) + whole(self.middle)) % modulus;
        (((upper << 32) + whole(self.low) + more) % modulus) as u64
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_run(run: &[u64; RUN]) -> [__m256i; 4] {
    let (parts, _) = run.as_chunks();
    [load(&parts[0]), load(&parts[1]), load(&parts[2]), load(&parts[3])]
}

/// For fewer entries than a run.
fn short_dot(a: &[u64], b: &[u64]) -> u128 {
    a.iter().zip(b).map(|(&x, &y)| u128::from(x) * u128::from(y)).sum()
}

/// For a modulus up to 2^61.
#[target_feature(enable = "avx2")]
pub fn dot(a: &[u64], b: &[u64], modulus: u128) -> u64 {
    let length = a.len().min(b.len());
    let (a, a_rest) = a[..length].as_chunks();
    let (b, b_rest) = b[..length].as_chunks();
    let mut sum = ProductSum::new();
    for (a, b) in a.iter().zip(b) {
        let [a, b] = [load_run(a), load_run(b)];
        sum.add([[a[0], b[0]], [a[1], b[1]], [a[2], b[2]], [a[3], b[3]]]);
    }
    sum.reduced(short_dot(a_rest, b_rest), modulus)
}

/// The dot product, with half the multiplications, and `more`. It exceeds the true one by the products of neighbours
/// within `a` and within `b`, since (a₀ + b₁)(a₁ + b₀) = a₀b₀ + a₁b₁ + a₀a₁ + b₀b₁ (Winograd, 1968).
#[target_feature(enable = "avx2")]
fn paired_dot(a: &[u64], b: &[u64], more: u128, modulus: u128) -> u64 {
    let (a, a_rest) = a.as_chunks();
    let (b, b_rest) = b.as_chunks();
    let plus = _mm256_add_epi64;
    let mut sum = ProductSum::new();
    for (a, b) in a.iter().zip(b) {
        let [a, b] = [load_run(a), load_run(b)];
        sum.add([[plus(a[0], b[1]), plus(a[1], b[0])], [plus(a[2], b[3]), plus(a[3], b[2])]]);
    }
    sum.reduced(short_dot(a_rest, b_rest) + more, modulus)
}

/// For vectors of one `length`, and a modulus up to 2^61. What each vector adds to a paired product is found once.
#[target_feature(enable = "avx2")]
pub fn dots(rows: &[&[u64]], columns: &[&[u64]], length: usize, modulus: u128) -> Vec<Vec<u64>> {
    let zeros = vec![0; length];
    let correction = |vector: &&[u64]| modulus - u128::from(paired_dot(vector, &zeros, 0, modulus));
    let of_columns: Vec<u128> = columns.iter().map(correction).collect();
    let products = |row: &&[u64]| {
        let of_row = correction(row);
        let product = |(column, of_column): (&&[u64], &u128)| paired_dot(row, column, of_row + of_column, modulus);
        columns.iter().zip(&of_columns).map(product).collect()
    };
    rows.iter().map(products).collect()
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
