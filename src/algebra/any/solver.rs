//! A solver of any type.

use std::marker::PhantomData;

use super::semiring::AnySemiring;
use super::weight::{AnyWeight, erased_row, typed_row};
use crate::algebra::linear::Solver;
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;

/// The operations of a [`Solver`], on rows whose type is hidden.
trait RowSolver: Send + Sync {
    fn push(&mut self, row: &[AnyWeight], budget: Budget) -> Result<()>;
    fn solve(&self, target: &[AnyWeight], budget: Budget) -> Result<Option<Vec<AnyWeight>>>;
    fn copy(&self) -> AnySolver;
}

struct TypedSolver<S, V>(V, PhantomData<S>);

impl<S: Semiring, V: Solver<S>> RowSolver for TypedSolver<S, V> {
    fn push(&mut self, row: &[AnyWeight], budget: Budget) -> Result<()> {
        self.0.push(&typed_row(row), budget)
    }

    fn solve(&self, target: &[AnyWeight], budget: Budget) -> Result<Option<Vec<AnyWeight>>> {
        Ok(self.0.solve(&typed_row(target), budget)?.map(erased_row))
    }

    fn copy(&self) -> AnySolver {
        AnySolver::new(self.0.clone())
    }
}

pub(crate) struct AnySolver(Box<dyn RowSolver>);

impl AnySolver {
    pub fn new<S: Semiring>(solver: impl Solver<S>) -> Self {
        Self(Box::new(TypedSolver(solver, PhantomData)))
    }
}

impl Clone for AnySolver {
    fn clone(&self) -> Self {
        self.0.copy()
    }
}

impl Solver<AnySemiring> for AnySolver {
    fn push(&mut self, row: &[AnyWeight], budget: Budget) -> Result<()> {
        self.0.push(row, budget)
    }

    fn solve(&self, target: &[AnyWeight], budget: Budget) -> Result<Option<Vec<AnyWeight>>> {
        self.0.solve(target, budget)
    }
}
