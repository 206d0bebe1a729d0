//! Floating-point elimination with complete pivoting, on a matrix whose rows and columns are
//! scaled to the same size. So thresholds are relative, and the pivots give a well-conditioned block.

use crate::algebra::linear::solver::Solver;
use crate::algebra::semiring::Real;
use crate::budget::Budget;
use crate::error::Result;

/// An entry within this factor of the largest is as good a pivot.
const NEAR_THE_LARGEST: f64 = 4.0;
/// An error in one step is repeated at every letter, so a step may err by only this part of the tolerance.
const STEP_MARGIN: f64 = 256.0;
/// Elimination goes on this far below the threshold, so that what it leaves out does not add up to it.
const PIVOT_MARGIN: f64 = 16.0;

pub(crate) struct Pivoting {
    /// What the pivots so far leave unexplained, scaled.
    rest: Vec<Vec<f64>>,
    /// Each scaled row's coordinates on the scaled pivot rows.
    coordinates: Vec<Vec<f64>>,
    /// Powers of two, so that scaling is exact.
    row_sizes: Vec<f64>,
    pivots: Vec<usize>,
    pivot_sizes: Vec<f64>,
}

fn size(values: impl Iterator<Item = f64>) -> f64 {
    let largest = values.map(f64::abs).fold(0.0, f64::max);
    if largest.is_normal() { f64::from_bits(largest.to_bits() & 0x7ff << 52) } else { 1.0 }
}

impl Pivoting {
    /// Below this a scaled entry is rounding error.
    pub const NOISE: f64 = 1e-14;

    pub fn new(mut rest: Vec<Vec<f64>>) -> Self {
        let row_sizes: Vec<f64> = rest.iter().map(|row| size(row.iter().copied())).collect();
        for (row, size) in rest.iter_mut().zip(&row_sizes) {
            for x in row.iter_mut() {
                *x /= size;
            }
        }
        for j in 0..rest.first().map_or(0, Vec::len) {
            let size = size(rest.iter().map(|row| row[j]));
            for row in rest.iter_mut() {
                row[j] /= size;
            }
        }
        Self { coordinates: vec![Vec::new(); rest.len()], rest, row_sizes, pivots: Vec::new(), pivot_sizes: Vec::new() }
    }

    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    pub fn pivot_sizes(&self) -> &[f64] {
        &self.pivot_sizes
    }

    pub fn row_size(&self, row: usize) -> f64 {
        self.row_sizes[row]
    }

    /// Eliminates with a large entry of the first `rows` rows, unless none is above `threshold`.
    /// Among entries near the largest it takes the earliest row, which is a shorter word.
    pub fn step(&mut self, rows: usize, threshold: f64) -> bool {
        let largest = |row: &Vec<f64>| row.iter().map(|x| x.abs()).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let peaks: Vec<(usize, f64)> = self.rest[..rows].iter().filter_map(largest).collect();
        let top = peaks.iter().map(|peak| peak.1).fold(0.0, f64::max);
        let Some(pivot) = peaks.iter().position(|peak| top > threshold && NEAR_THE_LARGEST * peak.1 >= top) else {
            return false;
        };
        let column = peaks[pivot].0;
        let row = self.rest[pivot].clone();
        let known = self.coordinates[pivot].clone();
        for (rest, coordinates) in self.rest.iter_mut().zip(&mut self.coordinates) {
            let ratio = rest[column] / row[column];
            for (x, y) in rest.iter_mut().zip(&row) {
                *x -= ratio * y;
            }
            for (x, y) in coordinates.iter_mut().zip(&known) {
                *x -= ratio * y;
            }
            coordinates.push(ratio);
            rest[column] = 0.0;
        }
        self.pivots.push(pivot);
        self.pivot_sizes.push(top);
        true
    }

    /// The unscaled `row` as a combination of the scaled pivot rows. Noise becomes zero.
    pub fn coordinates(&self, row: usize) -> Vec<f64> {
        self.coordinates[row]
            .iter()
            .map(|x| if x.abs() < Self::NOISE { 0.0 } else { x * self.row_sizes[row] })
            .collect()
    }
}

#[derive(Clone)]
pub(crate) struct RealSolver {
    threshold: f64,
    rows: Vec<Vec<f64>>,
}

impl RealSolver {
    pub fn new(real: &Real) -> Self {
        Self { threshold: (real.tolerance() / STEP_MARGIN).max(Pivoting::NOISE), rows: Vec::new() }
    }
}

impl Solver<Real> for RealSolver {
    fn push(&mut self, row: &[f64], _: Budget) -> Result<()> {
        self.rows.push(row.to_vec());
        Ok(())
    }

    fn solve(&self, target: &[f64], budget: Budget) -> Result<Option<Vec<f64>>> {
        let count = self.rows.len();
        let mut pivoting = Pivoting::new([&self.rows[..], &[target.to_vec()]].concat());
        while pivoting.step(count, self.threshold / PIVOT_MARGIN) {
            budget.check()?;
        }
        let mut solution = vec![0.0; count];
        for (&pivot, x) in pivoting.pivots.iter().zip(pivoting.coordinates(count)) {
            solution[pivot] = x / pivoting.row_sizes[pivot];
        }
        Ok(pivoting.rest[count].iter().all(|x| x.abs() <= self.threshold).then_some(solution))
    }
}
