//! Takes a vector along all ε-paths, one strongly connected component at a time, so that each is entered once.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::components::components;
use super::series::{Eliminated, Series, SparseRow, add_to, sum_paths};
use crate::algebra::any::{AnySemiring, AnyWeight};
use crate::algebra::linear::Side;
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::{Code, Result};

/// Rounds beyond its size that a component gets for its sum to settle.
const SPARE_ROUNDS: usize = 256;
/// Only finite semirings and floats need those, and their weights are no longer than this.
const LONGEST_SETTLING_BITS: u64 = 64;

pub(super) struct Closure<'a> {
    semiring: &'a AnySemiring,
    series: Option<&'a Series>,
    side: Side,
    /// From each state, or for a column into it.
    edges: Vec<SparseRow>,
    component: Vec<usize>,
    members: Vec<Vec<usize>>,
    /// By component, as they are needed.
    eliminated: HashMap<usize, Option<Vec<Eliminated>>>,
    /// How many states and edges it has visited.
    pub work: usize,
}

impl<'a> Closure<'a> {
    pub fn new(
        semiring: &'a AnySemiring,
        series: Option<&'a Series>,
        side: Side,
        states: usize,
        epsilon: &[(usize, usize, AnyWeight)],
    ) -> Self {
        let mut edges = vec![SparseRow::new(); states];
        for (from, to, weight) in epsilon.iter().filter(|(.., weight)| !semiring.is_zero(weight)) {
            match side {
                Side::Row => add_to(semiring, &mut edges[*from], *to, weight.clone()),
                Side::Column => add_to(semiring, &mut edges[*to], *from, weight.clone()),
            }
        }
        let pairs = edges.iter().enumerate().flat_map(|(from, row)| row.keys().map(move |&to| (from, to)));
        let component = components(states, pairs);
        let mut members = vec![Vec::new(); states];
        for (state, &number) in component.iter().enumerate() {
            members[number].push(state);
        }
        Self { semiring, series, side, edges, component, members, eliminated: HashMap::new(), work: 0 }
    }

    /// `vector` · E* for a row, and E* · `vector` for a column.
    pub fn of(&mut self, vector: &SparseRow, budget: Budget) -> Result<SparseRow> {
        let mut waiting: BTreeMap<usize, SparseRow> = BTreeMap::new();
        for (&state, weight) in vector {
            waiting.entry(self.component[state]).or_default().insert(state, weight.clone());
        }
        let mut closed = SparseRow::new();
        while let Some((number, mut entering)) = waiting.pop_first() {
            budget.check()?;
            entering.retain(|_, weight| !self.semiring.is_zero(weight));
            for (state, weight) in self.within(number, entering, budget)? {
                self.work += 1 + self.edges[state].len();
                for (&to, edge) in self.edges[state].iter().filter(|&(&to, _)| self.component[to] != number) {
                    add_to(
                        self.semiring,
                        waiting.entry(self.component[to]).or_default(),
                        to,
                        self.along(&weight, edge),
                    );
                }
                closed.insert(state, weight);
            }
        }
        Ok(closed)
    }

    fn along(&self, weight: &AnyWeight, edge: &AnyWeight) -> AnyWeight {
        match self.side {
            Side::Row => self.semiring.mul(weight, edge),
            Side::Column => self.semiring.mul(edge, weight),
        }
    }

    fn inner_edges(&self, state: usize) -> impl Iterator<Item = (usize, &AnyWeight)> {
        let edges = self.edges[state].iter().map(|(&to, weight)| (to, weight));
        edges.filter(move |&(to, _)| self.component[to] == self.component[state])
    }

    /// The sum over the paths that stay in the component with this `number`.
    fn within(&mut self, number: usize, entering: SparseRow, budget: Budget) -> Result<SparseRow> {
        if entering.keys().all(|&state| self.inner_edges(state).next().is_none()) {
            return Ok(entering);
        }
        if let Some(series) = self.series.filter(|_| !self.eliminated.contains_key(&number)) {
            let row = |state: usize| self.inner_edges(state).map(|(to, weight)| (to, weight.clone())).collect();
            let edges = self.members[number].iter().map(|&state| (state, row(state))).collect();
            self.eliminated.insert(number, series.eliminate(self.semiring, edges, budget)?);
        }
        match self.eliminated.get(&number) {
            Some(Some(steps)) => sum_paths(self.semiring, steps, entering, budget),
            _ => self.until_settled(number, entering, budget),
        }
    }

    /// Follows paths for as long as they add something, which ends over `boolean`, and for costs whose cycles do not pay.
    fn until_settled(&self, number: usize, entering: SparseRow, budget: Budget) -> Result<SparseRow> {
        let semiring = self.semiring;
        let mut sum = entering.clone();
        let mut latest = entering;
        let size = self.members[number].len();
        for round in 0..size + SPARE_ROUNDS {
            budget.check()?;
            if round >= size && latest.values().any(|weight| semiring.bits(weight) > LONGEST_SETTLING_BITS) {
                break;
            }
            let mut longer = SparseRow::new();
            for (&state, weight) in &latest {
                for (to, edge) in self.inner_edges(state) {
                    add_to(semiring, &mut longer, to, self.along(weight, edge));
                }
            }
            latest.clear();
            for (state, weight) in longer {
                let old = sum.entry(state).or_insert_with(|| semiring.zero());
                let new = semiring.add(old, &weight);
                if new != *old {
                    *old = new;
                    latest.insert(state, weight);
                }
            }
            if latest.is_empty() && sum.values().all(|weight| semiring.bits(weight) < u64::MAX) {
                return Ok(sum);
            }
        }
        Err(Code::Unsupported.because(format!(
            "the ε-transitions form a cycle whose sum does not converge over {}, so they cannot be removed",
            semiring.name()
        )))
    }
}
