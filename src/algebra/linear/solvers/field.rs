//! Gaussian elimination over a field.
//!
//! Invariant: each kept row has a 1 in its pivot column, zeros in the pivot columns before it,
//! and after the data the combination of generators that it is.

use crate::algebra::linear::rows::{read_tags, scaled, tagged};
use crate::algebra::linear::solver::Solver;
use crate::algebra::semiring::Field;
use crate::budget::Budget;
use crate::error::Result;

/// One row is too little work to be worth a check of the budget.
const ROWS_BETWEEN_CHECKS: usize = 8;

#[derive(Clone)]
pub(crate) struct Elimination<F: Field> {
    field: F,
    rows: Vec<(usize, Vec<F::Weight>)>,
    generators: usize,
}

impl<F: Field> Elimination<F> {
    pub fn new(field: F) -> Self {
        Self { field, rows: Vec::new(), generators: 0 }
    }

    /// Whether no generator is a combination of the others.
    pub fn is_independent(&self) -> bool {
        self.rows.len() == self.generators
    }

    fn reduce(&self, mut vector: Vec<F::Weight>, budget: Budget) -> Result<Vec<F::Weight>> {
        for (step, (pivot, row)) in self.rows.iter().enumerate() {
            if step.is_multiple_of(ROWS_BETWEEN_CHECKS) {
                budget.check()?;
            }
            let scale = self.field.neg(&vector[*pivot]);
            if !self.field.is_zero(&scale) {
                vector.resize(vector.len().max(row.len()), self.field.zero());
                self.field.add_scaled(&mut vector[*pivot..], &scale, &row[*pivot..]);
            }
        }
        Ok(vector)
    }
}

impl<F: Field> Solver<F> for Elimination<F> {
    fn push(&mut self, row: &[F::Weight], budget: Budget) -> Result<()> {
        let rest = self.reduce(tagged(&self.field, row, self.generators), budget)?;
        if let Some(pivot) = rest[..row.len()].iter().position(|x| !self.field.is_zero(x)) {
            self.rows.push((pivot, scaled(&self.field, &self.field.inv(&rest[pivot]), &rest)));
        }
        self.generators += 1;
        Ok(())
    }

    fn solve(&self, target: &[F::Weight], budget: Budget) -> Result<Option<Vec<F::Weight>>> {
        Ok(read_tags(&self.field, self.reduce(target.to_vec(), budget)?, target.len(), self.generators))
    }
}
