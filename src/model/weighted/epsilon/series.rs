//! Sums the paths within a strongly connected component, where numbers can be divided.
//!
//! States are eliminated one by one, each with the geometric series of its loop. That is Gaussian elimination on 1 − E.
//! The sum over all paths converges absolutely exactly if this works on the absolute values too.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use crate::algebra::any::{AnySemiring, AnyWeight};
use crate::algebra::semiring::{Field, Rational, Ring, Semiring};
use crate::budget::Budget;
use crate::error::Result;

/// A float that is closer to one has most likely been rounded from it.
const BELOW_ONE: f64 = 1.0 - 1e-12;

pub(super) type SparseRow = BTreeMap<usize, AnyWeight>;

/// How a commutative semiring of numbers sums a geometric series.
#[derive(Clone, Copy)]
pub(crate) struct Series {
    absolute: fn(&AnyWeight) -> AnyWeight,
    /// 1 + x + x² + ⋯, if x is below one.
    sum: fn(&AnyWeight) -> Option<AnyWeight>,
}

impl Series {
    pub const OF_RATIONALS: Self = Self {
        absolute: |x| {
            let is_negative = Rational.compare(x.typed(), &Rational.zero()).is_lt();
            if is_negative { AnyWeight::new(Rational.neg(x.typed())) } else { x.clone() }
        },
        sum: |x| {
            let rest = Rational.sub(&Rational.one(), x.typed());
            Rational.compare(&rest, &Rational.zero()).is_gt().then(|| AnyWeight::new(Rational.inv(&rest)))
        },
    };

    pub const OF_FLOATS: Self = Self {
        absolute: |x| AnyWeight::Float(x.typed::<f64>().abs()),
        sum: |x| Some(*x.typed::<f64>()).filter(|&x| x < BELOW_ONE).map(|x| AnyWeight::Float(1.0 / (1.0 - x))),
    };
}

/// One state's part of the elimination.
pub(super) struct Eliminated {
    state: usize,
    loops: AnyWeight,
    /// The edges to and from the states that were left.
    outgoing: SparseRow,
    incoming: SparseRow,
}

pub(super) fn add_to(semiring: &AnySemiring, row: &mut SparseRow, state: usize, weight: AnyWeight) {
    let sum = row.get(&state).map(|old| semiring.add(old, &weight));
    row.insert(state, sum.unwrap_or(weight));
}

impl Series {
    /// From the edges of each state within its component. Gives `None` if the sum does not converge absolutely.
    pub(super) fn eliminate(
        &self,
        semiring: &AnySemiring,
        edges: BTreeMap<usize, SparseRow>,
        budget: Budget,
    ) -> Result<Option<Vec<Eliminated>>> {
        let absolute = |row: &SparseRow| row.iter().map(|(&to, x)| (to, (self.absolute)(x))).collect();
        let sizes = edges.iter().map(|(&from, row)| (from, absolute(row))).collect();
        match self.in_turn(semiring, sizes, budget)? {
            Some(_) => self.in_turn(semiring, edges, budget),
            None => Ok(None),
        }
    }

    fn in_turn(
        &self,
        semiring: &AnySemiring,
        mut edges: BTreeMap<usize, SparseRow>,
        budget: Budget,
    ) -> Result<Option<Vec<Eliminated>>> {
        let mut sources: HashMap<usize, BTreeSet<usize>> = HashMap::new();
        for (&from, row) in &edges {
            for &to in row.keys() {
                sources.entry(to).or_default().insert(from);
            }
        }
        let mut steps = Vec::new();
        while let Some((state, mut outgoing)) = edges.pop_first() {
            let own = outgoing.remove(&state).unwrap_or_else(|| semiring.zero());
            let Some(loops) = (self.sum)(&own) else { return Ok(None) };
            let mut incoming = SparseRow::new();
            for from in sources.remove(&state).unwrap_or_default() {
                budget.check()?;
                let Some(row) = edges.get_mut(&from) else { continue };
                let Some(weight) = row.remove(&state) else { continue };
                let through = semiring.mul(&weight, &loops);
                for (&to, onward) in &outgoing {
                    add_to(semiring, row, to, semiring.mul(&through, onward));
                    sources.entry(to).or_default().insert(from);
                }
                incoming.insert(from, weight);
            }
            steps.push(Eliminated { state, loops, outgoing, incoming });
        }
        Ok(Some(steps))
    }
}

/// `row` · E*, for the component that the `steps` have eliminated.
pub(super) fn sum_paths(
    semiring: &AnySemiring,
    steps: &[Eliminated],
    mut row: SparseRow,
    budget: Budget,
) -> Result<SparseRow> {
    for Eliminated { state, loops, outgoing, .. } in steps {
        budget.check()?;
        let Some(through) = row.get(state).map(|weight| semiring.mul(weight, loops)) else { continue };
        for (&to, onward) in outgoing {
            add_to(semiring, &mut row, to, semiring.mul(&through, onward));
        }
    }
    for Eliminated { state, loops, incoming, .. } in steps.iter().rev() {
        budget.check()?;
        let direct = row.remove(state).unwrap_or_else(|| semiring.zero());
        let returns = incoming.iter().map(|(from, weight)| semiring.mul(&row[from], weight));
        let entering = returns.fold(direct, |sum, weight| semiring.add(&sum, &weight));
        row.insert(*state, semiring.mul(&entering, loops));
    }
    Ok(row)
}
