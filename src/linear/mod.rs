//! Solving x·A = b: one [`Solver`] for each class of semiring, and the faster tools that fields
//! and the integers allow.

mod bareiss;
mod block;
mod echelon;
mod field;
mod finite;
mod hermite;
mod lattice;
mod lifting;
mod matrix;
mod natural;
mod real;
mod space;
mod tropical;

pub(crate) use bareiss::Bareiss;
pub(crate) use block::Block;
pub(crate) use echelon::Echelon;
pub(crate) use field::Elimination;
pub(crate) use finite::{Residuation, Search, Sifting};
pub(crate) use hermite::{Hermite, HermiteSolver};
pub(crate) use lattice::{dot, reduce_lattice};
pub(crate) use lifting::solve_integers;
pub(crate) use matrix::{Matrix, Side, Vector};
pub(crate) use natural::Knapsack;
pub(crate) use real::{Pivoting, RealSolver};
pub(crate) use space::{Bits, Dense, Scalar, Space};
pub(crate) use tropical::TropicalSolver;

use crate::semiring::{Ring, Semiring};
use crate::{Budget, Result};

/// Decides whether a row is a linear combination of the rows so far. It is the paper's closedness
/// strategy. All rows have one length, and coefficients multiply from the left.
pub trait Solver<S: Semiring>: Clone + Send + Sync + 'static {
    /// Adds a generator. After an error the solver is not used again.
    fn push(&mut self, row: &[S::Weight], budget: Budget) -> Result<()>;

    /// One coefficient for each generator, such that the combination is `target`, if there is any.
    fn solve(&self, target: &[S::Weight], budget: Budget) -> Result<Option<Vec<S::Weight>>>;
}

/// The solution X of X·A = B over a field of fractions, as numerators over one denominator.
pub(crate) struct Scaled<W> {
    pub numerators: Vec<Vec<W>>,
    pub denominator: W,
}

/// `row` followed by the unit vector `index`, which records where a combination came from.
fn tagged<S: Semiring>(semiring: &S, row: &[S::Weight], index: usize) -> Vec<S::Weight> {
    let mut tagged = row.to_vec();
    tagged.resize(row.len() + index, semiring.zero());
    tagged.push(semiring.one());
    tagged
}

/// `sum += scale · row`, where a short vector ends in zeros.
fn add_row<S: Semiring>(semiring: &S, sum: &mut Vec<S::Weight>, scale: &S::Weight, row: &[S::Weight]) {
    if !semiring.is_zero(scale) {
        sum.resize(sum.len().max(row.len()), semiring.zero());
        semiring.add_scaled(sum, scale, row);
    }
}

fn scaled<S: Semiring>(semiring: &S, scale: &S::Weight, row: &[S::Weight]) -> Vec<S::Weight> {
    row.iter().map(|x| semiring.mul(scale, x)).collect()
}

pub(crate) fn transposed<W: Clone>(rows: &[Vec<W>]) -> Vec<Vec<W>> {
    (0..rows.first().map_or(0, Vec::len)).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect()
}

/// The indices of some `rows` that span them all, of which none is spanned by the others.
/// Early rows are preferred. Halving makes this n·log n insertions, not n².
pub(crate) fn irredundant<S: Semiring>(
    empty: &impl Solver<S>,
    rows: &[Vec<S::Weight>],
    budget: Budget,
) -> Result<Vec<usize>> {
    fn keep<S: Semiring, V: Solver<S>>(
        others: V,
        rows: &[Vec<S::Weight>],
        part: &[usize],
        budget: Budget,
    ) -> Result<Vec<usize>> {
        if let [only] = part {
            return Ok(others.solve(&rows[*only], budget)?.is_none().then_some(*only).into_iter().collect());
        }
        let with = |mut solver: V, part: &[usize]| {
            part.iter().try_for_each(|&i| solver.push(&rows[i], budget)).map(|()| solver)
        };
        let (early, late) = part.split_at(part.len() / 2);
        let late = keep(with(others.clone(), early)?, rows, late, budget)?;
        Ok([keep(with(others, &late)?, rows, early, budget)?, late].concat())
    }
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    keep(empty.clone(), rows, &(0..rows.len()).collect::<Vec<_>>(), budget)
}

/// The coefficients that [`tagged`] rows left in `rest`, if they took away all `width` data.
fn read_tags<R: Ring>(ring: &R, mut rest: Vec<R::Weight>, width: usize, generators: usize) -> Option<Vec<R::Weight>> {
    rest.resize(width + generators, ring.zero());
    let (data, tags) = rest.split_at(width);
    data.iter().all(|x| ring.is_zero(x)).then(|| tags.iter().map(|x| ring.neg(x)).collect())
}
