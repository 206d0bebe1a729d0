//! Residuation over `min-plus` and `max-plus`.
//!
//! Each generator gets the best coefficient that never beats the target, and then covers the
//! columns where it meets it. There is a solution exactly when every finite column is covered.
//! The fewest generators are kept, one if it suffices, and those with the worst coefficients go
//! first: a coefficient that worsens with every counterexample must not keep a learner going.

use crate::budget::Budget;
use crate::error::Result;
use crate::linear::solver::Solver;
use crate::semiring::{Rational, Ring, Semiring, Tropical};

type Weight = <Tropical as Semiring>::Weight;
type Cost = <Rational as Semiring>::Weight;

#[derive(Clone)]
pub(crate) struct TropicalSolver {
    semiring: Tropical,
    rows: Vec<Vec<Weight>>,
}

impl TropicalSolver {
    pub fn new(semiring: Tropical) -> Self {
        Self { semiring, rows: Vec::new() }
    }

    /// The coefficient that makes `row` the target, if there is one.
    fn multiple(row: &[Weight], target: &[Weight]) -> Option<Cost> {
        let mut found = None;
        for pair in row.iter().zip(target) {
            match pair {
                (None, None) => {}
                (Some(x), Some(b)) => {
                    let difference = Rational.sub(b, x);
                    if found.as_ref().is_some_and(|earlier| *earlier != difference) {
                        return None;
                    }
                    found = Some(difference);
                }
                _ => return None,
            }
        }
        found
    }

    /// The best coefficient for `row`, and the columns that it covers.
    fn residual(&self, row: &[Weight], target: &[Weight]) -> Option<(Cost, Vec<usize>)> {
        let finite = row.iter().zip(target).enumerate().filter_map(|(j, (x, b))| Some((j, x.as_ref()?, b)));
        let gaps: Vec<(usize, Cost)> =
            finite.map(|(j, x, b)| Some((j, Rational.sub(b.as_ref()?, x)))).collect::<Option<_>>()?;
        let worst = gaps.iter().map(|(_, gap)| gap).max_by(|a, b| self.semiring.rank(a, b))?;
        Some((worst.clone(), gaps.iter().filter(|(_, gap)| gap == worst).map(|(j, _)| *j).collect()))
    }
}

impl Solver<Tropical> for TropicalSolver {
    fn push(&mut self, row: &[Weight], _: Budget) -> Result<()> {
        self.rows.push(row.to_vec());
        Ok(())
    }

    fn solve(&self, target: &[Weight], budget: Budget) -> Result<Option<Vec<Weight>>> {
        budget.check()?;
        let mut solution = vec![None; self.rows.len()];
        if let Some((i, cost)) =
            self.rows.iter().enumerate().find_map(|(i, row)| Some((i, Self::multiple(row, target)?)))
        {
            solution[i] = Some(cost);
            return Ok(Some(solution));
        }
        let residuals = self.rows.iter().enumerate().filter_map(|(i, row)| Some((i, self.residual(row, target)?)));
        let mut terms: Vec<_> = residuals.collect();
        let mut covers = vec![0usize; target.len()];
        for &j in terms.iter().flat_map(|(_, (_, columns))| columns) {
            covers[j] += 1;
        }
        if target.iter().zip(&covers).any(|(b, &count)| b.is_some() && count == 0) {
            return Ok(None);
        }
        terms.sort_by(|(_, (a, _)), (_, (b, _))| self.semiring.rank(a, b));
        for (i, (cost, columns)) in terms.into_iter().rev() {
            if columns.iter().all(|&j| covers[j] > 1) {
                for &j in columns.iter() {
                    covers[j] -= 1;
                }
            } else {
                solution[i] = Some(cost);
            }
        }
        Ok(Some(solution))
    }
}
