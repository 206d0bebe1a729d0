//! A short basis for the lattice that some integer rows span, by LLL reduction with dependent
//! rows (Pohst, 1987) and floating-point orthogonalisation (Schnorr and Euchner, 1994).
//!
//! Floats only choose the steps. Each step is exact and unimodular, so the rows span the same
//! lattice whatever rounding does. Lengths are taken with every column scaled to the same size:
//! the columns of a Hankel table differ by orders of magnitude that say nothing about the basis.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use super::float_reduction::{SIZE_REDUCED, reduce_in_floats};
use super::floats::{add_scaled, dot};
use crate::algebra::linear::solvers::Hermite;
use crate::algebra::semiring::Integer;
use crate::budget::Budget;
use crate::error::Result;

const LOVASZ: f64 = 0.99;

/// With fewer columns, a reduction in floats saves no time.
const WORTH_ROUGH: usize = 16;
/// When a squared length shrinks by this factor, its floats are mostly error.
const HEAVY_CANCELLATION: f64 = 1024.0;
/// A row far longer than the others has drift that no new measuring removes.
const MOST_REMEASURINGS: usize = 2;
/// How far a row's rounding error may grow, squared, before it is measured again from the exact row.
const MOST_DRIFT: f64 = 1e8;
/// Squares of scaled entries must stay within the range of a float.
const LARGEST_BITS: u64 = 900;

/// A basis of the lattice spanned by `rows`, which has full rank. It is short unless the entries
/// are beyond floats.
pub(crate) fn reduce_lattice(rows: &[Vec<BigInt>], budget: Budget) -> Result<Vec<Vec<BigInt>>> {
    let width = rows.first().map_or(0, Vec::len);
    let bits: Vec<u64> = (0..width).map(|j| rows.iter().map(|row| row[j].bits()).max().unwrap_or(0)).collect();
    let largest = bits.iter().copied().max().unwrap_or(0);
    if largest <= LARGEST_BITS {
        let scale = |j: usize| {
            let unit = (-(bits[j] as f64)).exp2();
            let length = rows.iter().map(|row| (row[j].float() * unit).powi(2)).sum::<f64>().sqrt();
            unit / length * (largest as f64 / 2.0).exp2()
        };
        let scales: Vec<f64> = (0..width).map(scale).collect();
        let mut words: Option<Vec<Vec<i128>>> =
            rows.iter().map(|row| row.iter().map(BigInt::to_i128).collect()).collect();
        if let Some(words) = words.as_mut().filter(|_| width >= WORTH_ROUGH) {
            reduce_in_floats(words, &scales, largest, budget)?;
        }
        if let Some(basis) = words.map(|words| reduce(words, &scales, largest, budget)).transpose()?.flatten() {
            return Ok(basis.into_iter().map(|row| row.into_iter().map(BigInt::from).collect()).collect());
        }
        if let Some(basis) = reduce(rows.to_vec(), &scales, largest, budget)? {
            return Ok(basis);
        }
    }
    Hermite::basis(Integer, rows, budget)
}

/// An exact entry: two words while that is enough.
trait LatticeEntry: Clone + Default + PartialEq {
    fn float(&self) -> f64;
    /// `row −= times · other`, unless that overflows.
    fn subtract(row: &mut [Self], times: f64, other: &[Self]) -> Option<()>;
}

impl LatticeEntry for i128 {
    fn float(&self) -> f64 {
        i64::try_from(*self).map_or_else(|_| *self as f64, |small| small as f64)
    }
    fn subtract(row: &mut [Self], times: f64, other: &[Self]) -> Option<()> {
        let times = i128::from_f64(times)?;
        for (x, y) in row.iter_mut().zip(other) {
            *x = match times {
                1 => x.checked_sub(*y)?,
                -1 => x.checked_add(*y)?,
                _ => x.checked_sub(y.checked_mul(times)?)?,
            };
        }
        Some(())
    }
}

impl LatticeEntry for BigInt {
    fn float(&self) -> f64 {
        self.to_f64().unwrap_or(f64::INFINITY)
    }
    fn subtract(row: &mut [Self], times: f64, other: &[Self]) -> Option<()> {
        let times = BigInt::from_f64(times)?;
        for (x, y) in row.iter_mut().zip(other) {
            *x -= &times * y;
        }
        Some(())
    }
}

/// The reduced rows so far, as orthonormal `directions` and each row's `heights` along them.
#[derive(Default)]
struct GramSchmidt {
    directions: Vec<Vec<f64>>,
    heights: Vec<Vec<f64>>,
    /// A row inherits the errors of the rows that shortened it. Unchecked, they compound until the heights are noise.
    drifts: Vec<f64>,
}

impl GramSchmidt {
    /// Shortens `row` by the `reduced` ones. Returns its heights, what is orthogonal to them, and their drift.
    #[inline(always)]
    fn size_reduce<T: LatticeEntry>(
        &self,
        row: &mut [T],
        reduced: &[Vec<T>],
        scales: &[f64],
    ) -> Option<(Vec<f64>, Vec<f64>, f64)> {
        let mut remeasurings = 0;
        loop {
            let mut rest: Vec<f64> = row.iter().zip(scales).map(|(x, scale)| x.float() * scale).collect();
            let before = dot(&rest, &rest);
            let mut heights = Vec::with_capacity(self.directions.len() + 1);
            for direction in &self.directions {
                let height = dot(&rest, direction);
                add_scaled(&mut rest, -height, direction);
                heights.push(height);
            }
            let mut drift = 1.0;
            for (j, own) in self.heights.iter().enumerate().rev() {
                if heights[j].abs() > SIZE_REDUCED * own[j] {
                    let times = (heights[j] / own[j]).round();
                    T::subtract(row, times, &reduced[j])?;
                    add_scaled(&mut heights, -times, own);
                    drift += times * times * self.drifts[j];
                }
            }
            if !before.is_finite() {
                return None;
            }
            if dot(&heights, &heights) + dot(&rest, &rest) < before / HEAVY_CANCELLATION {
                continue;
            }
            if drift <= MOST_DRIFT || remeasurings == MOST_REMEASURINGS {
                return Some((heights, rest, drift));
            }
            remeasurings += 1;
        }
    }
}

fn reduce<T: LatticeEntry>(
    rows: Vec<Vec<T>>,
    scales: &[f64],
    bits: u64,
    budget: Budget,
) -> Result<Option<Vec<Vec<T>>>> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide<T: LatticeEntry>(
            rows: Vec<Vec<T>>,
            scales: &[f64],
            bits: u64,
            budget: Budget,
        ) -> Result<Option<Vec<Vec<T>>>> {
            reduce_portable(rows, scales, bits, budget)
        }
        // SAFETY: the processor has the feature, as just checked.
        return unsafe { wide(rows, scales, bits, budget) };
    }
    reduce_portable(rows, scales, bits, budget)
}

/// `None` if an entry overflows or the floats do not settle.
#[inline(always)]
fn reduce_portable<T: LatticeEntry>(
    mut rows: Vec<Vec<T>>,
    scales: &[f64],
    bits: u64,
    budget: Budget,
) -> Result<Option<Vec<Vec<T>>>> {
    let width = scales.len();
    let mut orthogonal = GramSchmidt::default();
    for step in 0..16 * (rows.len() + 1) * (width + 1) * (bits as usize + 8) {
        budget.tick(step)?;
        let (reduced, waiting) = rows.split_at_mut(orthogonal.heights.len());
        let Some(row) = waiting.first_mut() else { return Ok(Some(rows)) };
        let Some((mut heights, mut rest, drift)) = orthogonal.size_reduce(row, reduced, scales) else { break };
        let from = reduced.len();
        if row.iter().all(|x| *x == T::default()) {
            rows.remove(from);
            continue;
        }
        if from == width {
            rest.fill(0.0);
        }
        // The row sinks past each one before it that is longer, seen from that place.
        let mut length = dot(&rest, &rest);
        while let (Some(height), Some(own)) = (heights.last(), orthogonal.heights.last().and_then(|own| own.last()))
            && length + height * height < LOVASZ * own * own
        {
            length += height * height;
            add_scaled(&mut rest, *height, &orthogonal.directions[heights.len() - 1]);
            heights.pop();
            orthogonal.heights.pop();
            orthogonal.directions.pop();
        }
        if length == 0.0 {
            break;
        }
        rows[heights.len()..=from].rotate_right(1);
        orthogonal.drifts.truncate(heights.len());
        orthogonal.drifts.push(drift);
        heights.push(length.sqrt());
        for x in rest.iter_mut() {
            *x /= length.sqrt();
        }
        orthogonal.heights.push(heights);
        orthogonal.directions.push(rest);
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_path_spans_the_lattice_that_hermite_finds() {
        let mut rng = fastrand::Rng::with_seed(3);
        let free = Budget::unlimited();
        for shift in [0, 0, 0, 100, 200, 1000] {
            let mut entry = || (BigInt::from(rng.i64(-999..999)) << shift) + rng.i64(-9..9);
            let rows: Vec<Vec<BigInt>> = (0..9).map(|_| (0..6).map(|_| entry() * 3).collect()).collect();
            let expected = Hermite::basis(Integer, &rows, free).unwrap();
            let basis = reduce_lattice(&rows, free).unwrap();
            assert_eq!((basis.len(), Hermite::basis(Integer, &basis, free).unwrap()), (6, expected));
            if shift == 0 {
                assert!(basis.iter().flatten().all(|x| x.bits() <= 4));
                let portable = reduce_portable(rows.clone(), &[1.0; 6], 12, free).unwrap();
                assert_eq!(reduce(rows, &[1.0; 6], 12, free).unwrap(), portable);
            }
        }
    }
}
