//! Builds the automaton that has no ε-transitions.

use std::collections::BTreeMap;

use super::closure::Closure;
use super::series::{Series, SparseRow};
use crate::algebra::any::{AnySemiring, AnyWeight};
use crate::algebra::linear::{Side, Vector};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::automaton::Automaton;
use crate::model::word::Symbol;

/// The first allowance: so much work for each state and edge, and this much in any case.
const WORK_AN_ITEM: usize = 8;
const LEAST_WORK: usize = 100_000;

impl Automaton<AnySemiring> {
    /// The automaton that behaves as this one would with the `epsilon` transitions added.
    pub(crate) fn absorbing(
        &self,
        epsilon: &[(usize, usize, AnyWeight)],
        series: Option<&Series>,
        budget: Budget,
    ) -> Result<Self> {
        let mut most_work = LEAST_WORK + WORK_AN_ITEM * (self.states + epsilon.len() + self.transitions().count());
        loop {
            for side in [Side::Row, Side::Column] {
                let closure = Closure::new(&self.semiring, series, side, self.states, epsilon);
                if let Some(automaton) = self.closed(closure, side, most_work, budget)? {
                    return Ok(automaton);
                }
            }
            most_work *= 2;
        }
    }

    /// With the ε-paths joined to what comes before them, or for [`Side::Column`] to what comes after them.
    fn closed(&self, mut closure: Closure, side: Side, most_work: usize, budget: Budget) -> Result<Option<Self>> {
        let semiring = &self.semiring;
        let oriented = |from: usize, to: usize| if side == Side::Row { (from, to) } else { (to, from) };
        let mut lines: BTreeMap<usize, SparseRow> = BTreeMap::new();
        let symbols = self.alphabet.len();
        for (from, symbol, to, weight) in self.transitions() {
            let (near, far) = oriented(from, to);
            lines.entry(near * symbols + symbol as usize).or_default().insert(far, weight.clone());
        }
        let mut transitions = Vec::new();
        for (place, line) in lines {
            for (far, weight) in closure.of(&line, budget)? {
                let (from, to) = oriented(place / symbols, far);
                transitions.push((from, (place % symbols) as Symbol, to, weight));
            }
            if closure.work > most_work {
                return Ok(None);
            }
        }
        let start = self.start(side).entries(semiring).map(|(state, weight)| (state, weight.clone())).collect();
        let start = Vector::Sparse(closure.of(&start, budget)?.into_iter().collect()).to_dense(semiring, self.states);
        let (initial, finals) = if side == Side::Row { (start, self.finals()) } else { (self.initial(), start) };
        Ok(Some(Self::assemble(semiring.clone(), self.alphabet.clone(), initial, transitions, finals)))
    }
}
