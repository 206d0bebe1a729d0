//! What it means to solve x·A = b over a semiring.

use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;

/// Decides whether a row is a linear combination of the rows so far. It is the paper's closedness
/// strategy. All rows have one length, and coefficients multiply from the left.
pub trait Solver<S: Semiring>: Clone + Send + Sync + 'static {
    /// Adds a generator. After an error the solver is not used again.
    fn push(&mut self, row: &[S::Weight], budget: Budget) -> Result<()>;

    /// One coefficient for each generator, such that the combination is `target`, if there is any.
    fn solve(&self, target: &[S::Weight], budget: Budget) -> Result<Option<Vec<S::Weight>>>;
}

/// The indices of some `rows` that span them all, of which none is spanned by the others.
/// Early rows are preferred. Halving makes this n·log n insertions, not n².
pub(crate) fn irredundant<S: Semiring>(
    empty: &impl Solver<S>,
    rows: &[Vec<S::Weight>],
    budget: Budget,
) -> Result<Vec<usize>> {
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let all: Vec<usize> = (0..rows.len()).collect();
    needed(empty.clone(), rows, &all, budget)
}

/// The rows of `part` that are needed beside those that `others` holds.
fn needed<S: Semiring, V: Solver<S>>(
    others: V,
    rows: &[Vec<S::Weight>],
    part: &[usize],
    budget: Budget,
) -> Result<Vec<usize>> {
    if let [only] = part {
        let spanned = others.solve(&rows[*only], budget)?.is_some();
        return Ok(if spanned { Vec::new() } else { vec![*only] });
    }
    let with = |mut solver: V, part: &[usize]| -> Result<V> {
        for &index in part {
            solver.push(&rows[index], budget)?;
        }
        Ok(solver)
    };
    let (early, late) = part.split_at(part.len() / 2);
    let late = needed(with(others.clone(), early)?, rows, late, budget)?;
    let early = needed(with(others, &late)?, rows, early, budget)?;
    Ok([early, late].concat())
}
