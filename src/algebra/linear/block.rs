//! An invertible block H inside a taller matrix, grown by some rows and as many columns at a time.
//!
//! Invariant: `coordinates(r) · H` is row `r` of the matrix. Growing updates H⁻¹ and the coordinates by the Schur
//! complement, so it never solves from nothing. Each long row is read once for all the new ones, which stay in the cache.

use std::borrow::Cow;
use std::ops::Range;

use super::rows::{LINES_TOGETHER, side_by_side};
use super::space::{Scalar, Space};
use crate::algebra::semiring::{Field, Ring, Semiring};
use crate::budget::update_all;

/// Dot products are faster than scaled sums, but fewer new columns than this do not repay gathering the rows of H⁻¹.
const FEWEST_COLUMNS_FOR_ROWS: usize = 8;

pub(crate) struct Block<K: Space> {
    space: K,
    /// The columns of H⁻¹.
    inverse: Vec<K::Row>,
    coordinates: Vec<K::Row>,
    /// The rows that make up H, in order.
    basis: Vec<usize>,
}

impl<K: Space> Block<K> {
    pub fn new(space: K) -> Self {
        Self { space, inverse: Vec::new(), coordinates: Vec::new(), basis: Vec::new() }
    }

    pub fn space(&self) -> &K {
        &self.space
    }

    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    pub fn coordinates(&self, row: usize) -> &K::Row {
        &self.coordinates[row]
    }

    /// How many of the latest rows of H, up to `most`, the rows before them predicted on `column`.
    /// These are the zeros that end H⁻¹·column.
    pub fn rows_predicted(&self, column: &K::Row, most: usize) -> usize {
        let space = &self.space;
        (0..self.rank())
            .rev()
            .take(most)
            .take_while(|&j| space.field().is_zero(&space.dot(&self.inverse_row(j), column)))
            .count()
    }

    /// Adds `rows` to the matrix, each with one value for each column.
    pub fn push_rows(&mut self, rows: impl IntoIterator<Item = Vec<Scalar<K>>>) {
        let space = &self.space;
        let rows: Vec<K::Row> = rows.into_iter().map(|values| space.pack(values)).collect();
        let coordinates = self.dots_by_state(&rows, |states| self.inverse[states].into());
        self.coordinates.extend(coordinates);
    }

    /// Adds `columns`, each with one value for each row, and makes as many rows, the `pivots`, part of H.
    /// Returns false, and changes nothing, if H would not be invertible.
    pub fn grow(&mut self, pivots: &[usize], columns: &[&[Scalar<K>]]) -> bool {
        let space = &self.space;
        let field = self.space.field();
        let rank = self.rank();
        let top = |column: &&[Scalar<K>]| space.pack(self.basis.iter().map(|&row| column[row].clone()).collect());
        let tops: Vec<K::Row> = columns.iter().map(top).collect();
        let residuals = |row: usize, coordinates: &K::Row| -> Vec<Scalar<K>> {
            columns
                .iter()
                .zip(&tops)
                .map(|(column, top)| field.sub(&column[row], &space.dot(coordinates, top)))
                .collect()
        };
        // With C the pivots' coordinates, U the new columns on H and D the pivots' residuals, the inverse gains
        // (H⁻¹U, −1)ᵀ · D⁻¹ · (C, −1), and each row loses its residuals times D⁻¹ · (C, −1).
        let corner = pivots.iter().map(|&pivot| space.pack(residuals(pivot, &self.coordinates[pivot]))).collect();
        let rights = self.bordered(pivots.iter().map(|&pivot| self.coordinates[pivot].clone()).collect());
        let Some(shifts) = solve(space, corner, rights) else { return false };
        let lefts = self.bordered(self.through_inverse(&tops));
        let work = rank * pivots.len();
        self.inverse.resize(rank + pivots.len(), K::Row::default());
        update_all(&mut self.inverse, work, |(state, column)| {
            for (shift, left) in shifts.iter().zip(&lefts) {
                space.add_scaled(column, &space.get(shift, state), left, 0);
            }
        });
        // A row of H has no residual.
        let mut in_block = vec![false; self.coordinates.len()];
        for &row in self.basis.iter() {
            in_block[row] = true;
        }
        update_all(&mut self.coordinates, work, |(row, coordinates)| {
            if !in_block[row] {
                for (residual, shift) in residuals(row, coordinates).iter().zip(&shifts) {
                    space.add_scaled(coordinates, &field.neg(residual), shift, 0);
                }
            }
        });
        self.basis.extend(pivots);
        true
    }

    /// H⁻¹ times each of `columns`.
    fn through_inverse(&self, columns: &[K::Row]) -> Vec<K::Row> {
        if columns.len() >= FEWEST_COLUMNS_FOR_ROWS {
            return self.dots_by_state(columns, |states| states.map(|state| self.inverse_row(state)).collect());
        }
        let mut products = vec![K::Row::default(); columns.len()];
        for (state, line) in self.inverse.iter().enumerate() {
            for (product, column) in products.iter_mut().zip(columns) {
                self.space.add_scaled(product, &self.space.get(column, state), line, 0);
            }
        }
        products
    }

    fn inverse_row(&self, state: usize) -> K::Row {
        self.space.pack(self.inverse.iter().map(|line| self.space.get(line, state)).collect())
    }

    /// For each of `vectors`, its dot product with one line for each state. `lines` gives those of some states.
    fn dots_by_state<'a>(
        &'a self,
        vectors: &[K::Row],
        lines: impl Fn(Range<usize>) -> Cow<'a, [K::Row]> + Sync,
    ) -> Vec<K::Row> {
        let rank = self.rank();
        let mut parts = vec![Vec::new(); rank.div_ceil(LINES_TOGETHER)];
        update_all(&mut parts, LINES_TOGETHER * rank * vectors.len(), |(part, products)| {
            let first = part * LINES_TOGETHER;
            *products = self.space.dots(vectors, &lines(first..rank.min(first + LINES_TOGETHER)));
        });
        side_by_side(&parts, vectors.len()).into_iter().map(|products| self.space.pack(products)).collect()
    }

    /// Each of `vectors` with −1 in a new place of its own.
    fn bordered(&self, mut vectors: Vec<K::Row>) -> Vec<K::Row> {
        let field = self.space.field();
        for (place, vector) in vectors.iter_mut().enumerate() {
            self.space.set(vector, self.rank() + place, field.neg(&field.one()));
        }
        vectors
    }
}

/// `matrix`⁻¹ · `rows` by Gauss-Jordan elimination, or `None` if the square `matrix` is singular.
fn solve<K: Space>(space: &K, matrix: Vec<K::Row>, rows: Vec<K::Row>) -> Option<Vec<K::Row>> {
    let field = space.field();
    let mut equations: Vec<[K::Row; 2]> = matrix.into_iter().zip(rows).map(Into::into).collect();
    for column in 0..equations.len() {
        let pivot = (column..equations.len()).find(|&row| !field.is_zero(&space.get(&equations[row][0], column)))?;
        equations.swap(column, pivot);
        let inverse = field.inv(&space.get(&equations[column][0], column));
        let mut normal = [K::Row::default(), K::Row::default()];
        for (side, old) in normal.iter_mut().zip(&equations[column]) {
            space.add_scaled(side, &inverse, old, 0);
        }
        for (_, equation) in equations.iter_mut().enumerate().filter(|(row, _)| *row != column) {
            let scale = field.neg(&space.get(&equation[0], column));
            for (side, step) in equation.iter_mut().zip(&normal) {
                space.add_scaled(side, &scale, step, 0);
            }
        }
        equations[column] = normal;
    }
    Some(equations.into_iter().map(|[_, row]| row).collect())
}
