//! Rewrites an automaton over a ring so that its states are the registers that a program would have.
//!
//! A register is a column: its value after a word is that word's row times the column. The first registers are the
//! constant 1 and the numbers of the answer. Whatever a symbol adds to one of them, and the others do not span, is a
//! register too. What no register sees is dropped.

use super::automaton::WideAutomaton;
use crate::algebra::any::{AnySolver, AnyWeight};
use crate::algebra::linear::{Side, Solver, irredundant};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::model::weighted::algebra::AnyRing;
use crate::model::weighted::readable::Quota;

/// A change of basis takes states³ · symbols multiplications. This allows a CRC of 64 bits over all bytes, and somewhat more.
const MOST_WORK: usize = 1 << 28;
/// Where weights grow, each multiplication is far dearer.
const MOST_WORK_WITH_LONG_WEIGHTS: usize = 1 << 20;

type Vectors = Vec<Vec<AnyWeight>>;

impl WideAutomaton {
    /// An equal one that is easier to read, if one is found. It has no more states, unless its weights needed mending.
    pub fn simplified(&self, quota: &Quota) -> Result<Option<Self>> {
        let budget = quota.budget;
        let mut found = Vec::new();
        if let Some(ring) = self.algebra.ring.as_ref().filter(|_| self.is_worth_rebasing()) {
            let reachable = self.reachable_part(budget)?;
            let (registers, has_constant) = reachable.as_ref().unwrap_or(self).in_registers(ring, budget)?;
            if has_constant && registers.states() <= self.states() && registers.has_own_weights() {
                return Ok(Some(registers));
            }
            found.push(registers);
        }
        if self.finals.len() == 1 {
            let simpler = self.algebra.simplified(&*self.automaton, quota)?;
            found.extend(simpler.map(|simpler| Self::of_single(self.algebra.clone(), simpler)));
        } else if self.algebra.promises.minimality {
            found.push(self.minimize(budget)?);
        } else if !self.has_own_weights() {
            found.extend(self.mended(quota)?);
        }
        found.retain(|other| other.has_own_weights() && (other.size() < self.size() || !self.has_own_weights()));
        Ok(found.into_iter().min_by_key(Self::size))
    }

    /// The same on the span of the rows that words reach, if that needs fewer states.
    pub(super) fn reachable_part(&self, budget: Budget) -> Result<Option<Self>> {
        let Some(ring) = &self.algebra.ring else { return Ok(None) };
        let rows = self.closure(Side::Row, vec![self.automaton.initial()], ring, budget)?;
        (rows.len() < self.states()).then(|| self.rebased(Side::Row, &rows, ring, budget)).transpose()
    }

    fn is_worth_rebasing(&self) -> bool {
        let is_modular = self.algebra.ring.as_ref().is_some_and(|ring| ring.minus_one.get::<u64>().is_some());
        let work = self.states().saturating_pow(3).saturating_mul(self.automaton.alphabet().len());
        work <= if is_modular { MOST_WORK } else { MOST_WORK_WITH_LONG_WEIGHTS }
    }

    /// Its states, and then the bits of its transitions.
    fn size(&self) -> (usize, u64) {
        let bits = self.automaton.transitions().map(|(.., weight)| 1 + self.algebra.semiring.bits(&weight));
        (self.states(), bits.sum())
    }

    /// It also says whether the first register is the constant. That is left out where it would be one more.
    fn in_registers(&self, ring: &AnyRing, budget: Budget) -> Result<(Self, bool)> {
        let plain = self.closure(Side::Column, self.finals.clone(), ring, budget)?;
        if let Some(constant) = self.constant(ring, budget)? {
            let columns =
                self.closure(Side::Column, [std::slice::from_ref(&constant), &self.finals].concat(), ring, budget)?;
            if columns.len() <= plain.len() && columns.first() == Some(&constant) {
                return Ok((self.rebased(Side::Column, &columns, ring, budget)?, true));
            }
        }
        Ok((self.rebased(Side::Column, &plain, ring, budget)?, false))
    }

    /// A column that every symbol keeps, and that is one at the start. Only the symbols that break a guess are solved for.
    fn constant(&self, ring: &AnyRing, budget: Budget) -> Result<Option<Vec<AnyWeight>>> {
        let mut equations: Vectors = self.automaton.initial().into_iter().map(|weight| vec![weight]).collect();
        let mut target = vec![ring.semiring.one()];
        loop {
            let Some(column) = solver_of(&equations, ring, budget)?.solve(&target, budget)? else { return Ok(None) };
            let changes = |&symbol: &u32| self.automaton.step(Side::Column, &column, symbol) != column;
            let Some(symbol) = self.automaton.alphabet().symbols().find(changes) else { return Ok(Some(column)) };
            for (equation, unit) in equations.iter_mut().zip(self.units(ring)) {
                equation.extend(ring.difference(&self.automaton.step(Side::Column, &unit, symbol), &unit));
            }
            target.resize(target.len() + self.states(), ring.semiring.zero());
        }
    }

    fn units(&self, ring: &AnyRing) -> Vectors {
        let unit = |state: usize| {
            let mut unit = vec![ring.semiring.zero(); self.states()];
            unit[state] = ring.semiring.one();
            unit
        };
        (0..self.states()).map(unit).collect()
    }

    /// The fewest vectors that span all which the symbols make of the `first`. Those are kept where they can be.
    fn closure(&self, side: Side, first: Vectors, ring: &AnyRing, budget: Budget) -> Result<Vectors> {
        let mut solver = ring.solver.clone();
        let mut vectors = Vectors::new();
        let mut candidates = first;
        for next in 0.. {
            for candidate in candidates {
                if solver.solve(&candidate, budget)?.is_none() {
                    solver.push(&candidate, budget)?;
                    vectors.push(candidate);
                }
            }
            let Some(vector) = vectors.get(next) else { break };
            if vectors.len() >= self.states() && self.spans_everything(&solver, ring, budget)? {
                break;
            }
            let change = |symbol| ring.difference(&self.automaton.step(side, vector, symbol), vector);
            candidates = self.automaton.alphabet().symbols().map(change).collect();
        }
        let kept = irredundant(&ring.solver, &vectors, budget)?;
        ring.fewest(kept.into_iter().map(|place| vectors[place].clone()).collect(), budget)
    }

    fn spans_everything(&self, solver: &AnySolver, ring: &AnyRing, budget: Budget) -> Result<bool> {
        for unit in self.units(ring) {
            if solver.solve(&unit, budget)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The automaton with one state for each of the `vectors`, which are a [`closure`](Self::closure).
    fn rebased(&self, side: Side, vectors: &Vectors, ring: &AnyRing, budget: Budget) -> Result<Self> {
        let solver = solver_of(vectors, ring, budget)?;
        let coordinates = |vector: &[AnyWeight]| {
            solver.solve(vector, budget)?.ok_or_else(|| Code::Internal.because("a span is not closed"))
        };
        let products = |other: &[AnyWeight]| vectors.iter().map(|vector| ring.semiring.dot(vector, other)).collect();
        let mut transitions = Vec::new();
        for symbol in self.automaton.alphabet().symbols() {
            for (state, vector) in vectors.iter().enumerate() {
                let image = coordinates(&self.automaton.step(side, vector, symbol))?.into_iter().enumerate();
                for (other, weight) in image.filter(|(_, weight)| !ring.semiring.is_zero(weight)) {
                    let (from, to) = if side == Side::Row { (state, other) } else { (other, state) };
                    transitions.push((from, symbol, to, weight));
                }
            }
        }
        let (initial, finals) = match side {
            Side::Row => {
                (coordinates(&self.automaton.initial())?, self.finals.iter().map(|end| products(end)).collect())
            }
            Side::Column => {
                let finals = self.finals.iter().map(|end| coordinates(end));
                (products(&self.automaton.initial()), finals.collect::<Result<_>>()?)
            }
        };
        Ok(Self::new(&self.algebra, self.automaton.alphabet(), initial, transitions, finals))
    }
}

fn solver_of(vectors: &Vectors, ring: &AnyRing, budget: Budget) -> Result<AnySolver> {
    let mut solver = ring.solver.clone();
    for vector in vectors {
        solver.push(vector, budget)?;
    }
    Ok(solver)
}
