//! Linear independence over a field, one vector at a time.
//!
//! Invariant: each kept row starts with 1, in a column where no other starts. So the kept
//! vectors, cut down to those columns, form an invertible block.

use hashbrown::HashMap;

use super::matrix::Vector;
use super::space::{Scalar, Space};
use crate::algebra::semiring::{Field, Ring, Semiring};
use crate::budget::Budget;
use crate::error::Result;

/// An entry of a sparse row costs about as much as this many of a dense one.
const SPARSE_COST: usize = 16;

enum EchelonRow<K: Space> {
    Sparse(Vec<(usize, Scalar<K>)>),
    /// Without its leading 1, and zero before this column.
    Dense(K::Row, usize),
}

pub(crate) struct Echelon<K: Space> {
    space: K,
    width: usize,
    rows: HashMap<usize, EchelonRow<K>>,
}

impl<K: Space> Echelon<K> {
    pub fn new(space: K, width: usize) -> Self {
        Self { space, width, rows: HashMap::new() }
    }

    /// Keeps the vector with these non-zero `entries`, in order, and returns its pivot column,
    /// unless it is a combination of those kept.
    pub fn insert(&mut self, mut entries: Vec<(usize, Scalar<K>)>, budget: Budget) -> Result<Option<usize>> {
        let field = self.space.field();
        while SPARSE_COST * entries.len() < self.width {
            budget.check()?;
            let Some((column, lead)) = entries.first().cloned() else { return Ok(None) };
            match self.rows.get(&column) {
                Some(EchelonRow::Dense(..)) => break,
                Some(EchelonRow::Sparse(row)) => {
                    let scale = field.neg(&lead);
                    entries.extend(row.iter().map(|(index, x)| (*index, field.mul(&scale, x))));
                    entries = Vector::new(field, entries).entries(field).map(|(index, x)| (index, x.clone())).collect();
                }
                None => {
                    let scale = field.inv(&lead);
                    for (_, x) in entries.iter_mut() {
                        *x = field.mul(&scale, x);
                    }
                    self.rows.insert(column, EchelonRow::Sparse(entries));
                    return Ok(Some(column));
                }
            }
        }
        budget.check()?;
        Ok(self.insert_dense(self.space.pack(Vector::Sparse(entries).to_dense(field, self.width))))
    }

    fn insert_dense(&mut self, mut vector: K::Row) -> Option<usize> {
        let space = &self.space;
        let field = self.space.field();
        let mut from = 0;
        loop {
            let (column, lead) = space.first(&vector, from)?;
            from = column;
            match self.rows.get(&column) {
                Some(EchelonRow::Dense(row, start)) => {
                    space.set(&mut vector, column, field.zero());
                    space.add_scaled(&mut vector, &field.neg(&lead), row, *start);
                }
                Some(EchelonRow::Sparse(row)) => {
                    for (index, x) in row {
                        let rest = field.sub(&space.get(&vector, *index), &field.mul(&lead, x));
                        space.set(&mut vector, *index, rest);
                    }
                }
                None => {
                    space.set(&mut vector, column, field.zero());
                    let mut row = K::Row::default();
                    let start = space.first(&vector, column).map_or(column, |(next, _)| next);
                    space.add_scaled(&mut row, &field.inv(&lead), &vector, start);
                    self.rows.insert(column, EchelonRow::Dense(row, start));
                    return Some(column);
                }
            }
        }
    }
}
