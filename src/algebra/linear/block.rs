//! An invertible block H inside a taller matrix, grown by one row and one column at a time.
//!
//! Invariant: `coordinates(r) · H` is row `r` of the matrix. Growing is a rank-one update of H⁻¹
//! and of the coordinates (the Schur complement), so it never solves from nothing.

use super::space::{Scalar, Space};
use crate::algebra::semiring::{Field, Ring, Semiring};
use crate::budget::share;

/// An update of fewer entries is over before another thread has woken.
const WORTH_THREADS: usize = 1 << 16;

pub(crate) struct Block<K: Space> {
    space: K,
    /// The columns of H⁻¹.
    inverse: Vec<K::Row>,
    coordinates: Vec<K::Row>,
    /// The rows that make up H, in order.
    basis: Vec<usize>,
}

/// Updates each item, on several threads if there are enough of this `length`.
fn update<T: Send>(items: &mut [T], length: usize, f: impl Fn((usize, &mut T)) + Sync + Send) {
    if items.len() * length >= WORTH_THREADS {
        share(items, &f);
    } else {
        for item in items.iter_mut().enumerate() {
            f(item);
        }
    }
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
        let inverse_row = |j: usize| space.pack(self.inverse.iter().map(|line| space.get(line, j)).collect());
        (0..self.rank())
            .rev()
            .take(most)
            .take_while(|&j| space.field().is_zero(&space.dot(&inverse_row(j), column)))
            .count()
    }

    /// Adds a row to the matrix, with one value for each column.
    pub fn push_row(&mut self, values: Vec<Scalar<K>>) {
        let space = &self.space;
        let values = self.space.pack(values);
        let mut coordinates = vec![space.field().zero(); self.rank()];
        update(&mut coordinates, self.rank(), |(i, x)| *x = space.dot(&values, &self.inverse[i]));
        self.coordinates.push(space.pack(coordinates));
    }

    /// Adds a column, with one value for each row, and makes row `pivot` part of H.
    /// Returns false, and changes nothing, if H would not be invertible.
    pub fn grow(&mut self, pivot: usize, column: &[Scalar<K>]) -> bool {
        let space = &self.space;
        let field = self.space.field();
        let rank = self.rank();
        let top = space.pack(self.basis.iter().map(|&row| column[row].clone()).collect());
        let residual = |row: usize, coordinates: &K::Row| field.sub(&column[row], &space.dot(coordinates, &top));
        let corner = residual(pivot, &self.coordinates[pivot]);
        if field.is_zero(&corner) {
            return false;
        }
        // With c the pivot's coordinates, u the new column on H and d the corner's residual, the
        // inverse gains (H⁻¹u, −1)ᵀ · (c, −1) / d, and each row loses its residual times the same.
        let minus_one = field.neg(&field.one());
        let mut left = K::Row::default();
        let mut right = self.coordinates[pivot].clone();
        let mut shift = K::Row::default();
        for (i, x) in space.support(&top) {
            space.add_scaled(&mut left, &x, &self.inverse[i], 0);
        }
        space.set(&mut left, rank, minus_one.clone());
        space.set(&mut right, rank, minus_one);
        space.add_scaled(&mut shift, &field.inv(&corner), &right, 0);
        self.inverse.push(K::Row::default());
        update(&mut self.inverse, rank, |(i, column)| space.add_scaled(column, &space.get(&shift, i), &left, 0));
        // A row of H has no residual.
        let mut in_block = vec![false; self.coordinates.len()];
        for &row in self.basis.iter() {
            in_block[row] = true;
        }
        update(&mut self.coordinates, rank, |(row, coordinates)| {
            if !in_block[row] {
                let scale = field.neg(&residual(row, coordinates));
                space.add_scaled(coordinates, &scale, &shift, 0);
            }
        });
        self.basis.push(pivot);
        true
    }
}
