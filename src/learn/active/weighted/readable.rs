//! Chooses the form of an automaton that is given to a user.

use super::algebra::Algebra;
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::explain::{Effort, Inside, Judge, machine_inside};
use crate::model::weighted::Automaton;
use crate::model::weighted::equivalence::Wanted;

/// A machine that is to take the place of an automaton with weights outside the semiring may be this much larger.
const STATES_A_STATE: usize = 2;

impl<S: Semiring> Algebra<S> {
    /// Whether its weights are plain numbers, whose algebra is cheap.
    pub(crate) fn has_numbers(&self) -> bool {
        self.insight.basis.is_some()
    }

    /// The smallest machine of up to `most` states whose outputs give the weights. Floats are too inexact to tell.
    pub(crate) fn machine_inside(
        &self,
        automaton: &Automaton<S>,
        most: usize,
        effort: &Effort,
    ) -> Result<Option<Inside<S>>> {
        if self.tolerance.is_some() {
            return Ok(None);
        }
        let compare = |pair: [&Automaton<S>; 2], budget: Budget| self.compare(pair, Wanted::Any, budget);
        let judge: Option<Judge<S>> = if self.promises.exact_equivalence { Some(&compare) } else { None };
        machine_inside(automaton, &self.insight.inverses, judge, most, effort)
    }

    /// An equal automaton that is simpler and has no more states; or that has only weights of the semiring, where this one
    /// has not.
    pub(crate) fn simplified(&self, automaton: &Automaton<S>, effort: &Effort) -> Result<Option<Automaton<S>>> {
        let Some((complexity, natural_basis)) = self.insight.basis else { return Ok(None) };
        let is_admitted = |automaton: &Automaton<S>| automaton.weights().all(self.admits);
        let needs_mending = !is_admitted(automaton);
        let size = automaton.states().saturating_pow(3);
        if size > effort.left() && !needs_mending {
            return Ok(None);
        }
        let most = if needs_mending { STATES_A_STATE * automaton.states() } else { automaton.states() };
        let share = if needs_mending { Effort::new(Effort::ON_REQUEST, effort.budget) } else { effort.part(2) };
        let mut found: Vec<Automaton<S>> = Vec::new();
        found.extend(self.machine_inside(automaton, most + 1, &share)?.map(|inside| inside.automaton));
        found.extend(natural_basis(automaton, effort)?);
        found.retain(|other| is_admitted(other) && other.states() <= most);
        if needs_mending && found.is_empty() {
            found.extend((self.insight.mend)(automaton, effort)?);
        }
        let rank = |automaton: &Automaton<S>| (automaton.states(), complexity(automaton) as u64);
        let best = found.into_iter().min_by_key(rank).filter(|best| needs_mending || rank(best) < rank(automaton));
        match best {
            Some(best) if self.compare([&best, automaton], Wanted::Any, effort.budget)?.is_none() => Ok(Some(best)),
            _ => Ok(None),
        }
    }
}
