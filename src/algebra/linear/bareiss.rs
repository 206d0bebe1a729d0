//! Elimination over the field of fractions of a domain, without fractions (Bareiss, 1968).
//!
//! Invariant: every entry of kept row i is a minor of order i + 1 of the input, so each division
//! is exact, no gcd is taken, and entries grow no faster than determinants.

use super::rows::{Scaled, add_row, scaled, tagged};
use crate::algebra::semiring::EuclideanDomain;
use crate::budget::Budget;
use crate::error::Result;

pub(crate) struct Bareiss<R: EuclideanDomain> {
    ring: R,
    width: usize,
    rows: Vec<(usize, Vec<R::Weight>)>,
}

impl<R: EuclideanDomain> Bareiss<R> {
    pub fn new(ring: R, width: usize) -> Self {
        Self { ring, width, rows: Vec::new() }
    }

    fn reduce(&self, mut vector: Vec<R::Weight>, budget: Budget) -> Result<Vec<R::Weight>> {
        let ring = &self.ring;
        let mut previous = &ring.one();
        for (pivot, row) in &self.rows {
            budget.check()?;
            let scale = ring.neg(&vector[*pivot]);
            vector = scaled(ring, &row[*pivot], &vector);
            add_row(ring, &mut vector, &scale, row);
            for x in vector.iter_mut().filter(|x| !ring.is_zero(x)) {
                *x = ring.div_rem(x, previous).0;
            }
            previous = &row[*pivot];
        }
        Ok(vector)
    }

    /// Keeps `vector` and returns its pivot column, unless the kept ones span it over the fractions.
    pub fn insert(&mut self, vector: Vec<R::Weight>, budget: Budget) -> Result<Option<usize>> {
        let rest = self.reduce(vector, budget)?;
        let pivot = (0..self.width).filter(|&j| !self.ring.is_zero(&rest[j])).min_by_key(|&j| self.ring.bits(&rest[j]));
        self.rows.extend(pivot.map(|pivot| (pivot, rest)));
        Ok(pivot)
    }

    /// Solves X·`a` = `b` for a square, invertible `a`.
    pub fn solve(ring: &R, a: &[Vec<R::Weight>], b: &[Vec<R::Weight>], budget: Budget) -> Result<Scaled<R::Weight>> {
        let size = a.len();
        let mut form = Self::new(ring.clone(), size);
        for (index, row) in a.iter().enumerate() {
            form.insert(tagged(ring, row, index), budget)?;
        }
        let numerators = b.iter().map(|row| {
            let mut rest = form.reduce(row.clone(), budget)?;
            rest.resize(2 * size, ring.zero());
            Ok(rest.split_off(size))
        });
        Ok(Scaled {
            numerators: numerators.collect::<Result<_>>()?,
            denominator: ring.neg(&form.rows.last().map_or(ring.one(), |(pivot, row)| row[*pivot].clone())),
        })
    }
}
