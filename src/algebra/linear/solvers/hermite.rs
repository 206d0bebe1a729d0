//! The Hermite form over a Euclidean domain, which is the Howell form modulo N.
//!
//! Invariant: each row starts with a normal weight in a column of its own, and is reduced by the
//! rows below it, which keeps the entries from growing (Kannan and Bachem, 1979). A multiple of a
//! row that loses its first entry is in the span of the rows below it (Howell, 1986), so that
//! plain reduction decides membership.

use crate::algebra::linear::rows::{add_row, read_tags, scaled, tagged};
use crate::algebra::linear::solver::Solver;
use crate::algebra::semiring::Euclidean;
use crate::budget::Budget;
use crate::error::Result;

#[derive(Clone)]
pub(crate) struct Hermite<R: Euclidean> {
    ring: R,
    /// Each with its first column, in the order of those. A short row ends in zeros.
    rows: Vec<(usize, Vec<R::Weight>)>,
}

impl<R: Euclidean> Hermite<R> {
    pub fn new(ring: R) -> Self {
        Self { ring, rows: Vec::new() }
    }

    /// A basis of the module that `rows` span.
    pub fn basis(ring: R, rows: &[Vec<R::Weight>], budget: Budget) -> Result<Vec<Vec<R::Weight>>> {
        let mut form = Self::new(ring);
        for row in rows.iter() {
            form.insert(row.clone(), budget)?;
        }
        Ok(form.rows.into_iter().map(|(_, row)| row).collect())
    }

    /// How many rows start before `column`.
    fn rows_before(&self, column: usize) -> usize {
        self.rows.partition_point(|(first, _)| *first < column)
    }

    /// Takes from `vector` what it can of each row that starts at or after `from`.
    fn reduce(&self, mut vector: Vec<R::Weight>, from: usize, budget: Budget) -> Result<Vec<R::Weight>> {
        for &(column, ref row) in &self.rows[self.rows_before(from)..] {
            if let Some(entry) = vector.get(column).filter(|entry| !self.ring.is_zero(entry)) {
                let quotient = self.ring.div_rem(entry, &row[column]).0;
                if !self.ring.is_zero(&quotient) {
                    budget.check()?;
                    add_row(&self.ring, &mut vector, &self.ring.neg(&quotient), row);
                }
            }
        }
        Ok(vector)
    }

    fn insert(&mut self, vector: Vec<R::Weight>, budget: Budget) -> Result<()> {
        let ring = self.ring.clone();
        let mut pending = vec![vector];
        let mut lowest_changed = 0;
        while let Some(vector) = pending.pop() {
            let mut vector = self.reduce(vector, 0, budget)?;
            let Some(column) = vector.iter().position(|x| !ring.is_zero(x)) else { continue };
            let place = self.rows_before(column);
            if self.rows_before(column + 1) > place {
                let (_, row) = self.rows.remove(place);
                let [kept, cleared] = self.bezout(&row[column], &vector[column], budget)?.map(|[s, t]| {
                    let mut combination = scaled(&ring, &s, &row);
                    add_row(&ring, &mut combination, &t, &vector);
                    combination
                });
                pending.push(cleared);
                vector = self.reduce(kept, column, budget)?;
            }
            let row = scaled(&ring, &ring.normalizer(&vector[column]), &vector);
            pending.push(scaled(&ring, &ring.annihilator(&row[column]), &row));
            self.rows.insert(place, (column, row));
            lowest_changed = lowest_changed.max(column + 1);
        }
        for place in (0..self.rows_before(lowest_changed)).rev() {
            let (column, row) = self.rows[place].clone();
            self.rows[place].1 = self.reduce(row, column + 1, budget)?;
        }
        Ok(())
    }

    /// An invertible matrix that takes `(a, b)` to `(gcd, 0)`.
    fn bezout(&self, a: &R::Weight, b: &R::Weight, budget: Budget) -> Result<[[R::Weight; 2]; 2]> {
        let ring = &self.ring;
        let mut upper = vec![a.clone(), ring.one(), ring.zero()];
        let mut lower = vec![b.clone(), ring.zero(), ring.one()];
        while !ring.is_zero(&lower[0]) {
            budget.check()?;
            lower = scaled(ring, &ring.normalizer(&lower[0]), &lower);
            let quotient = ring.div_rem(&upper[0], &lower[0]).0;
            add_row(ring, &mut upper, &ring.neg(&quotient), &lower);
            std::mem::swap(&mut upper, &mut lower);
        }
        Ok([upper, lower].map(|row| [row[1].clone(), row[2].clone()]))
    }
}

/// The Hermite form of the generators beside an identity matrix. The rows that start in the
/// identity span the relations between generators, and reducing by them keeps solutions small.
#[derive(Clone)]
pub(crate) struct HermiteSolver<R: Euclidean> {
    form: Hermite<R>,
    generators: usize,
}

impl<R: Euclidean> HermiteSolver<R> {
    pub fn new(ring: R) -> Self {
        Self { form: Hermite::new(ring), generators: 0 }
    }
}

impl<R: Euclidean> Solver<R> for HermiteSolver<R> {
    fn push(&mut self, row: &[R::Weight], budget: Budget) -> Result<()> {
        self.generators += 1;
        self.form.insert(tagged(&self.form.ring, row, self.generators - 1), budget)
    }

    fn solve(&self, target: &[R::Weight], budget: Budget) -> Result<Option<Vec<R::Weight>>> {
        Ok(read_tags(&self.form.ring, self.form.reduce(target.to_vec(), 0, budget)?, target.len(), self.generators))
    }
}
