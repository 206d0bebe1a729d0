//! Over one symbol an automaton is a sequence. This finds its shortest recurrence.

use crate::algebra::linear::{HermiteSolver, Side, Solver};
use crate::algebra::semiring::Euclidean;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::automaton::Automaton;

/// A longer recurrence takes long to find, and explains nothing.
const LONGEST: usize = 64;
/// Nor is one looked for among this many terms, or among terms this long.
const MOST_STATES: usize = 4096;
const MOST_BITS: u64 = 1 << 14;

/// f(n) = c₁·f(n−1) + c₂·f(n−2) + …, with f(0), f(1), ….
#[non_exhaustive]
pub struct Recurrence<W> {
    /// c₁, c₂, ….
    pub coefficients: Vec<W>,
    /// One term for each coefficient.
    pub initial: Vec<W>,
}

impl<W> Recurrence<W> {
    pub(crate) fn map<V>(&self, convert: impl Fn(&W) -> V) -> Recurrence<V> {
        let all = |weights: &[W]| weights.iter().map(&convert).collect();
        Recurrence { coefficients: all(&self.coefficients), initial: all(&self.initial) }
    }
}

/// What holds for as many terms as there are states holds for all, by Cayley and Hamilton. So a term is compared with
/// the earlier ones together with that many that follow it.
pub(crate) fn shortest_recurrence<R: Euclidean>(
    automaton: &Automaton<R>,
    budget: Budget,
) -> Result<Option<Recurrence<R::Weight>>> {
    let ring = automaton.semiring();
    let states = automaton.states();
    if automaton.alphabet().len() != 1 || states > MOST_STATES {
        return Ok(None);
    }
    let mut row = automaton.start(Side::Row).clone();
    let mut terms = Vec::new();
    let mut earlier = HermiteSolver::new(ring.clone());
    for order in 0..=LONGEST {
        while terms.len() < order + states {
            budget.check()?;
            terms.push(automaton.output(&row));
            if terms.last().is_some_and(|term| ring.bits(term) > MOST_BITS) {
                return Ok(None);
            }
            row = automaton.step(Side::Row, &row, 0);
        }
        if let Some(mut coefficients) = earlier.solve(&terms[order..], budget)? {
            coefficients.reverse();
            terms.truncate(order);
            return Ok(Some(Recurrence { coefficients, initial: terms }));
        }
        earlier.push(&terms[order..], budget)?;
    }
    Ok(None)
}
