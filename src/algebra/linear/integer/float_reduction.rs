//! Does most of a lattice reduction in floats alone, where a swap of two rows costs one rotation.
//!
//! The steps are gathered in a transformation, which is applied to the exact rows before its entries grow so large that
//! the floats would be mostly error. The rows span the same lattice after each round, so it may stop at any trouble.

use super::floats::{add_scaled, dot};
use crate::budget::Budget;
use crate::error::Result;

/// A low Lovász constant makes few swaps that each gain much, and leaves little for the high one.
const STAGES: [f64; 2] = [0.8, 0.99];
/// A little over a half, so that rounding cannot make a step go back and forth.
pub(super) const SIZE_REDUCED: f64 = 0.51;
/// A round ends once a row of the transformation is this long.
const LONG_STEP: f64 = (1u64 << 26) as f64;
/// Floats hold every integer up to 2^53, so a row that has passed this may be inexact.
const INEXACT_STEP: f64 = (1u64 << 52) as f64;
/// A height this far below another is measured again, and one that is the next far below is taken for zero.
const SMALL: f64 = 1e-4;
const NEGLIGIBLE: f64 = 1e-10;
/// Rounding might make swaps go on for ever, so those of a round are bounded by the size of the matrix.
const SWAPS_AN_ENTRY: usize = 16;

/// How a round has ended.
#[derive(PartialEq)]
enum Round {
    Reduced,
    Unfinished,
    Inexact,
}

struct Triangle {
    /// A lower triangle with the same lengths and angles as the rows.
    heights: Vec<Vec<f64>>,
    /// Each present row as a combination of the rows at the start.
    steps: Vec<Vec<f64>>,
    /// Of each of the `steps`, or more.
    lengths: Vec<f64>,
    width: usize,
}

impl Triangle {
    /// `None` unless the first rows, as many as there are columns, are clearly independent.
    #[inline(always)]
    fn of(rows: &[Vec<i128>], scales: &[f64]) -> Option<Self> {
        let width = scales.len();
        let mut directions: Vec<Vec<f64>> = Vec::new();
        let mut triangle = Vec::new();
        for row in rows {
            let mut rest: Vec<f64> = row.iter().zip(scales).map(|(&x, scale)| x as f64 * scale).collect();
            let length = dot(&rest, &rest).sqrt();
            let mut heights = vec![0.0; rows.len()];
            for (height, direction) in heights.iter_mut().zip(&directions) {
                *height = dot(&rest, direction);
                add_scaled(&mut rest, -*height, direction);
            }
            if directions.len() < width {
                let own = Some(dot(&rest, &rest).sqrt()).filter(|&own| own > NEGLIGIBLE * length)?;
                heights[directions.len()] = own;
                directions.push(rest.into_iter().map(|x| x / own).collect());
            }
            triangle.push(heights);
        }
        let unit = |row| (0..rows.len()).map(|place| f64::from(place == row)).collect();
        Some(Self {
            heights: triangle,
            steps: (0..rows.len()).map(unit).collect(),
            lengths: vec![1.0; rows.len()],
            width,
        })
    }

    /// Takes from `row` the multiple of an earlier one that leaves the least height along that.
    #[inline(always)]
    fn shorten(&mut self, row: usize, by: usize) {
        let (before, after) = self.heights.split_at_mut(row);
        let (own, heights) = (&before[by], &mut after[0]);
        if heights[by].abs() <= SIZE_REDUCED * own[by].abs() {
            return;
        }
        let times = (heights[by] / own[by]).round_ties_even();
        add_scaled(&mut heights[..=by], -times, &own[..=by]);
        let (before, after) = self.steps.split_at_mut(row);
        add_scaled(&mut after[0], -times, &before[by]);
        self.lengths[row] += times.abs() * self.lengths[by];
    }

    /// Exchanges `row` with the one before it, and turns two columns so that it is a triangle again.
    #[inline(always)]
    fn swap(&mut self, row: usize) {
        self.heights.swap(row - 1, row);
        self.steps.swap(row - 1, row);
        self.lengths.swap(row - 1, row);
        if row == self.width {
            return;
        }
        let [along, across] = [self.heights[row - 1][row - 1], self.heights[row - 1][row]];
        let length = (along * along + across * across).sqrt();
        let [cos, sin] = [along / length, across / length];
        for heights in &mut self.heights[row - 1..] {
            let [x, y] = [heights[row - 1], heights[row]];
            heights[row - 1] = cos * x + sin * y;
            heights[row] = cos * y - sin * x;
        }
    }

    #[inline(always)]
    fn reduce(&mut self, lovasz: f64) -> Round {
        let mut row = 1;
        let mut swaps = 0;
        while row < self.heights.len() {
            self.shorten(row, row - 1);
            let before = self.heights[row - 1][row - 1].powi(2);
            let own = self.heights[row][row - 1].powi(2) + self.heights[row][row].powi(2);
            let sinks = own < lovasz * before;
            if !sinks {
                for by in (0..row - 1).rev() {
                    self.shorten(row, by);
                }
            }
            if self.lengths[row].is_nan() || self.lengths[row] > INEXACT_STEP {
                return Round::Inexact;
            }
            if self.lengths[row] > LONG_STEP {
                self.lengths[row] = dot(&self.steps[row], &self.steps[row]).sqrt();
            }
            if self.lengths[row] > LONG_STEP {
                return Round::Unfinished;
            }
            if !sinks {
                row += 1;
                continue;
            }
            let may_be_zero = row == self.width && own < SMALL * SMALL * before;
            if (may_be_zero && swaps > 0) || swaps > SWAPS_AN_ENTRY * self.width * self.width {
                return Round::Unfinished;
            }
            if may_be_zero && own < NEGLIGIBLE * NEGLIGIBLE * before {
                break;
            }
            self.swap(row);
            swaps += 1;
            row = (row - 1).max(1);
        }
        Round::Reduced
    }
}

/// `steps · rows`, unless that might overflow.
fn transformed(steps: &[Vec<f64>], rows: &[Vec<i128>], budget: Budget) -> Result<Option<Vec<Vec<i128>>>> {
    let largest = rows.iter().flatten().map(|x| x.unsigned_abs()).max().unwrap_or(0) as f64;
    if steps.iter().any(|step| step.iter().map(|times| times.abs()).sum::<f64>() * largest > (i128::MAX / 2) as f64) {
        return Ok(None);
    }
    let combine = |step: &Vec<f64>| {
        let mut sum = vec![0; rows[0].len()];
        for (&times, row) in step.iter().zip(rows).filter(|(times, _)| **times != 0.0) {
            let times = i128::from(times as i64);
            sum.iter_mut().zip(row).for_each(|(total, x)| *total += x * times);
        }
        sum
    };
    budget.map(steps, rows.len() * rows[0].len(), combine).map(Some)
}

/// Shortens the first rows: as many as there are `scales` for the columns, and one more.
pub(super) fn reduce_in_floats(rows: &mut [Vec<i128>], scales: &[f64], bits: u64, budget: Budget) -> Result<()> {
    let count = rows.len().min(scales.len() + 1);
    let rows = &mut rows[..count];
    for lovasz in STAGES {
        for _ in 0..count as u64 * bits {
            budget.check()?;
            let Some((round, steps)) = round(rows, scales, lovasz) else { return Ok(()) };
            let Some(shorter) = transformed(&steps, rows, budget)? else { return Ok(()) };
            rows.clone_from_slice(&shorter);
            if round == Round::Reduced {
                break;
            }
        }
    }
    Ok(())
}

fn round(rows: &[Vec<i128>], scales: &[f64], lovasz: f64) -> Option<(Round, Vec<Vec<f64>>)> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide(rows: &[Vec<i128>], scales: &[f64], lovasz: f64) -> Option<(Round, Vec<Vec<f64>>)> {
            round_portable(rows, scales, lovasz)
        }
        // SAFETY: the processor has the feature, as just checked.
        return unsafe { wide(rows, scales, lovasz) };
    }
    round_portable(rows, scales, lovasz)
}

#[inline(always)]
fn round_portable(rows: &[Vec<i128>], scales: &[f64], lovasz: f64) -> Option<(Round, Vec<Vec<f64>>)> {
    let mut triangle = Triangle::of(rows, scales)?;
    let round = triangle.reduce(lovasz);
    (round != Round::Inexact).then_some((round, triangle.steps))
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;
    use crate::algebra::linear::solvers::Hermite;
    use crate::algebra::semiring::Integer;

    #[test]
    fn the_rows_get_short_and_span_the_same_lattice_in_either_vector_width() {
        let free = Budget::unlimited();
        let hermite = |rows: &[Vec<i128>]| {
            let rows: Vec<Vec<BigInt>> = rows.iter().map(|row| row.iter().map(|&x| x.into()).collect()).collect();
            Hermite::basis(Integer, &rows, free).unwrap()
        };
        let mut rng = fastrand::Rng::with_seed(4);
        for width in [2, 5, 9, 12] {
            let rows: Vec<Vec<i128>> =
                (0..=width).map(|_| (0..width).map(|_| 3 * rng.i128(-(1 << 40)..1 << 40)).collect()).collect();
            let scales = vec![1.0; width];
            assert!(round(&rows, &scales, 0.8) == round_portable(&rows, &scales, 0.8));
            let mut shorter = rows.clone();
            reduce_in_floats(&mut shorter, &scales, 42, free).unwrap();
            assert_eq!(hermite(&shorter), hermite(&rows));
            assert!(shorter.iter().flatten().all(|x| x.abs() < 1 << 20), "{shorter:?}");
        }
    }
}
