//! Square matrices and vectors over any semiring, which cost what they hold: sparse ones stay
//! sparse, and dense ones use the semiring's dot product.

use std::sync::OnceLock;

use super::rows::{LINES_TOGETHER, side_by_side, slices, transposed};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;

/// Sorting products costs about this many times what a dot product spends on each.
const SORTING_COST: usize = 16;
/// A smaller matrix does not repay a dense copy.
const SMALLEST_DENSE: usize = 4;
/// From this size on, a matrix that is at least half filled is *full*: it is held as dense rows alone.
const SMALLEST_FULL: usize = 128;
/// This many vectors stay in the cache while a full matrix is read.
const VECTORS_TOGETHER: usize = 64;

/// Whether a vector is a row, read from the start of a word, or a column, read from its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Row,
    Column,
}

#[derive(Clone, Debug)]
pub(crate) enum Vector<W> {
    /// The non-zero entries, by index.
    Sparse(Vec<(usize, W)>),
    Dense(Vec<W>),
}

/// Sorts, sums the entries that share a key and drops the zeros.
fn summed<S: Semiring, K: Ord + Copy>(semiring: &S, mut entries: Vec<(K, S::Weight)>) -> Vec<(K, S::Weight)> {
    if !entries.is_sorted_by_key(|(key, _)| *key) {
        // This sorts the keys alone, so the sort is not compiled again for each type of weight.
        entries.sort_by_cached_key(|(key, _)| *key);
    }
    entries.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        if same {
            kept.1 = semiring.add(&kept.1, &later.1);
        }
        same
    });
    entries.retain(|(_, weight)| !semiring.is_zero(weight));
    entries
}

impl<W: Clone> Vector<W> {
    pub fn new(semiring: &impl Semiring<Weight = W>, entries: Vec<(usize, W)>) -> Self {
        Self::Sparse(summed(semiring, entries))
    }

    /// How many weights it stores.
    pub fn stored(&self) -> usize {
        match self {
            Self::Sparse(entries) => entries.len(),
            Self::Dense(entries) => entries.len(),
        }
    }

    /// The non-zero entries.
    pub fn entries<'a>(&'a self, semiring: &'a impl Semiring<Weight = W>) -> impl Iterator<Item = (usize, &'a W)> {
        let mut places = 0..self.stored();
        std::iter::from_fn(move || match self {
            Self::Sparse(entries) => places.next().map(|place| (entries[place].0, &entries[place].1)),
            Self::Dense(entries) => {
                places.find(|&index| !semiring.is_zero(&entries[index])).map(|index| (index, &entries[index]))
            }
        })
    }

    pub fn to_dense(&self, semiring: &impl Semiring<Weight = W>, size: usize) -> Vec<W> {
        if let Self::Dense(entries) = self
            && entries.len() == size
        {
            return entries.clone();
        }
        let mut dense = vec![semiring.zero(); size];
        for (index, weight) in self.entries(semiring) {
            dense[index] = weight.clone();
        }
        dense
    }

    fn get(&self, index: usize) -> Option<&W> {
        match self {
            Self::Sparse(entries) => entries.binary_search_by_key(&index, |(i, _)| *i).ok().map(|at| &entries[at].1),
            Self::Dense(entries) => entries.get(index),
        }
    }

    /// This row times `column`.
    pub fn dot(&self, semiring: &impl Semiring<Weight = W>, column: &Self) -> W {
        if let (Self::Dense(a), Self::Dense(b)) = (self, column) {
            return semiring.dot(a, b);
        }
        let is_row_shorter = self.stored() <= column.stored();
        let (shorter, longer) = if is_row_shorter { (self, column) } else { (column, self) };
        let mut left = Vec::new();
        let mut right = Vec::new();
        for (index, x) in shorter.entries(semiring) {
            if let Some(y) = longer.get(index) {
                left.push(x.clone());
                right.push(y.clone());
            }
        }
        if is_row_shorter { semiring.dot(&left, &right) } else { semiring.dot(&right, &left) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Matrix<W> {
    size: usize,
    /// How many entries are not zero.
    count: usize,
    /// The non-zero entries, by row and then column. A full matrix has none here, and keeps its rows in `lines`.
    entries: Vec<((u32, u32), W)>,
    /// Indices into `entries`, by column.
    by_column: OnceLock<Vec<u32>>,
    /// For each [`Side`], the lines that a vector is dotted with. Only dense matrices fill them.
    lines: [OnceLock<Vec<Vec<W>>>; 2],
}

impl<W: Clone> Matrix<W> {
    pub fn new(semiring: &impl Semiring<Weight = W>, size: usize, entries: Vec<((u32, u32), W)>) -> Self {
        let entries = summed(semiring, entries);
        let count = entries.len();
        let mut matrix = Self { size, count, entries, by_column: OnceLock::new(), lines: Default::default() };
        if size >= SMALLEST_FULL && 2 * count >= size * size {
            matrix.lines(semiring, Side::Column);
            matrix.entries = Vec::new();
        }
        matrix
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn is_full(&self) -> bool {
        self.entries.len() < self.count
    }

    /// The non-zero entries: row, column and weight.
    pub fn entries<'a>(
        &'a self,
        semiring: &'a impl Semiring<Weight = W>,
    ) -> impl Iterator<Item = (usize, usize, &'a W)> {
        let mut sparse = self.entries.iter();
        let rows = self.lines[Side::Column as usize].get().filter(|_| self.is_full()).map_or(&[][..], Vec::as_slice);
        let (mut row, mut column) = (0, 0);
        std::iter::from_fn(move || {
            if let Some(((row, column), weight)) = sparse.next() {
                return Some((*row as usize, *column as usize, weight));
            }
            loop {
                let line = rows.get(row)?;
                if let Some(zeros) = line[column..].iter().position(|weight| !semiring.is_zero(weight)) {
                    column += zeros + 1;
                    return Some((row, column - 1, &line[column - 1]));
                }
                (row, column) = (row + 1, 0);
            }
        })
    }

    /// `vector · self` for a row, `self · vector` for a column.
    pub fn apply(&self, semiring: &impl Semiring<Weight = W>, side: Side, vector: &Vector<W>) -> Vector<W> {
        if let Some(row) = self.picked_row(semiring, side, vector) {
            return row;
        }
        let is_dense =
            self.size >= SMALLEST_DENSE && SORTING_COST * self.count * vector.stored() >= self.size.saturating_pow(3);
        if is_dense || self.is_full() {
            let vector = vector.to_dense(semiring, self.size);
            let dot = |line: &Vec<W>| {
                if side == Side::Row { semiring.dot(&vector, line) } else { semiring.dot(line, &vector) }
            };
            return Vector::Dense(self.lines(semiring, side).iter().map(dot).collect());
        }
        let mut products = Vec::new();
        for (index, x) in vector.entries(semiring) {
            let index = index as u32;
            if side == Side::Row {
                let row = self.entries[self.entries.partition_point(|((row, _), _)| *row < index)..].iter();
                for ((_, to), weight) in row.take_while(|((row, _), _)| *row == index) {
                    products.push((*to as usize, semiring.mul(x, weight)));
                }
            } else {
                let order = self.by_column.get_or_init(|| self.column_order());
                let column = order[order.partition_point(|&i| self.entries[i as usize].0.1 < index)..].iter();
                for ((from, _), weight) in
                    column.map(|&i| &self.entries[i as usize]).take_while(|((_, to), _)| *to == index)
                {
                    products.push((*from as usize, semiring.mul(weight, x)));
                }
            }
        }
        Vector::new(semiring, products)
    }

    /// The product of a full matrix with a row that has one entry. A hypothesis has such a row for each of its prefixes.
    fn picked_row(&self, semiring: &impl Semiring<Weight = W>, side: Side, vector: &Vector<W>) -> Option<Vector<W>> {
        let Vector::Sparse(entries) = vector else { return None };
        let [(index, factor)] = &entries[..] else { return None };
        if side != Side::Row || !self.is_full() {
            return None;
        }
        let row = self.lines(semiring, Side::Column)[*index].iter().map(|weight| semiring.mul(factor, weight));
        let row = Vector::Dense(row.collect());
        let entries: Vec<_> = row.entries(semiring).take(2).map(|(index, weight)| (index, weight.clone())).collect();
        Some(if entries.len() < 2 { Vector::Sparse(entries) } else { row })
    }

    /// [`apply`](Self::apply) for each of `vectors`, for a dense matrix. It is read once for many of them.
    pub fn apply_to_all<S: Semiring<Weight = W>>(
        &self,
        semiring: &S,
        side: Side,
        vectors: &[&Vector<W>],
        budget: Budget,
    ) -> Result<Vec<Vector<W>>>
    where
        W: Send + Sync,
    {
        let vectors: Vec<Vec<W>> = vectors.iter().map(|vector| vector.to_dense(semiring, self.size)).collect();
        let parts: Vec<_> = self.lines(semiring, side).chunks(LINES_TOGETHER).map(slices).collect();
        let mut results = Vec::with_capacity(vectors.len());
        for vectors in slices(&vectors).chunks(VECTORS_TOGETHER) {
            let dots = |lines: &Vec<&[W]>| match side {
                Side::Row => semiring.dots(vectors, lines),
                Side::Column => transposed(&semiring.dots(lines, vectors)),
            };
            let products = budget.map(&parts, LINES_TOGETHER * self.size * vectors.len(), dots)?;
            results.extend(side_by_side(&products, vectors.len()).into_iter().map(Vector::Dense));
        }
        Ok(results)
    }

    fn column_order(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.entries.len() as u32).collect();
        order.sort_by_cached_key(|&place| self.entries[place as usize].0.1 as usize);
        order
    }

    /// The columns, for [`Side::Row`], or the rows.
    fn lines(&self, semiring: &impl Semiring<Weight = W>, side: Side) -> &[Vec<W>] {
        self.lines[side as usize].get_or_init(|| {
            let mut lines = vec![vec![semiring.zero(); self.size]; self.size];
            for (row, column, weight) in self.entries(semiring) {
                let (line, place) = if side == Side::Row { (column, row) } else { (row, column) };
                lines[line][place] = weight.clone();
            }
            lines
        })
    }
}
