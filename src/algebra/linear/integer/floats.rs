//! The two inner loops over floats. They are inlined, so that each caller gets them in its own vector width.

/// Eight sums side by side, which the compiler may keep in vector registers.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a, a_rest) = a.as_chunks::<8>();
    let (b, b_rest) = b.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (x, y) in a.iter().zip(b) {
        sums = std::array::from_fn(|i| sums[i] + x[i] * y[i]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum::<f64>()
}

#[inline(always)]
pub(super) fn add_scaled(sum: &mut [f64], scale: f64, row: &[f64]) {
    for (total, x) in sum.iter_mut().zip(row) {
        *total += scale * x;
    }
}
