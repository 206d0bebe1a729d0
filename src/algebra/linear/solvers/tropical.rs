//! Residuation over `min-plus` and `max-plus`.
//!
//! Each generator gets the best coefficient that never beats the target, and then covers the
//! columns where it meets it. There is a solution exactly when every finite column is covered.
//! The fewest generators are kept, one if it suffices, and those with the worst coefficients go
//! first: a coefficient that worsens with every counterexample must not keep a learner going.

use crate::algebra::linear::solver::Solver;
use crate::algebra::semiring::{Rational, Ring, Semiring, Tropical};
use crate::budget::Budget;
use crate::error::Result;

type Weight = <Tropical as Semiring>::Weight;
type Cost = <Rational as Semiring>::Weight;

/// A cost is rounded by this small a part of the slack, since that error adds up along a word.
const ROUNDING_MARGIN: f64 = 1024.0;

/// The difference of two costs in one column, and how far it may be off.
struct Gap {
    column: usize,
    cost: Cost,
    slack: f64,
}

#[derive(Clone)]
pub(crate) struct TropicalSolver {
    semiring: Tropical,
    rows: Vec<Vec<Weight>>,
}

impl TropicalSolver {
    pub fn new(semiring: Tropical) -> Self {
        Self { semiring, rows: Vec::new() }
    }

    /// For each column where `row` has a path: what must be added to make it the target. `None` if nothing can be.
    fn gaps<'a>(&self, row: &'a [Weight], target: &'a [Weight]) -> impl Iterator<Item = Option<Gap>> + use<'a> {
        let semiring = self.semiring;
        row.iter().zip(target).enumerate().filter_map(move |(column, (x, b))| {
            let from = x.as_ref()?;
            Some(b.as_ref().map(|to| Gap { column, cost: Rational.sub(to, from), slack: semiring.slack([x, b]) }))
        })
    }

    fn are_equal(&self, a: &Gap, b: &Gap) -> bool {
        self.semiring.within(&a.cost, &b.cost, a.slack.max(b.slack))
    }

    fn coefficient(&self, gap: &Gap) -> Cost {
        self.semiring.rounded(gap.cost.clone(), gap.slack / ROUNDING_MARGIN)
    }

    /// The coefficient that makes `row` the target, if there is one.
    fn multiple(&self, row: &[Weight], target: &[Weight]) -> Option<Cost> {
        if row.iter().zip(target).any(|(x, b)| x.is_some() != b.is_some()) {
            return None;
        }
        let mut gaps = self.gaps(row, target).flatten();
        let first = gaps.next()?;
        gaps.all(|gap| self.are_equal(&first, &gap)).then(|| self.coefficient(&first))
    }

    /// The best coefficient for `row`, and the columns that it covers.
    fn residual(&self, row: &[Weight], target: &[Weight]) -> Option<(Cost, Vec<usize>)> {
        let gaps: Vec<Gap> = self.gaps(row, target).collect::<Option<_>>()?;
        let worst = gaps.iter().max_by(|a, b| self.semiring.rank(&a.cost, &b.cost))?;
        let covered = gaps.iter().filter(|gap| self.are_equal(gap, worst)).map(|gap| gap.column);
        Some((self.coefficient(worst), covered.collect()))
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
            self.rows.iter().enumerate().find_map(|(i, row)| Some((i, self.multiple(row, target)?)))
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
