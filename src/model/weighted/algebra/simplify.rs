//! Chooses the form of an automaton that is given to a user.

use std::sync::Arc;

use super::any::AnyAlgebra;
use crate::algebra::any::{AnySemiring, AnyWeight};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::any::AnyAutomaton;
use crate::model::weighted::automaton::Automaton;
use crate::model::weighted::equivalence::Wanted;
use crate::model::weighted::readable::{Inside, Judge, Quota, Recurrence, machine_inside};

/// A machine that is to take the place of an automaton with weights outside the semiring may be this much larger.
const STATES_A_STATE: usize = 2;

impl AnyAlgebra {
    /// Whether its weights are plain numbers, whose algebra is cheap.
    pub fn has_numbers(&self) -> bool {
        self.insight.basis.is_some()
    }

    /// `None` unless the automaton has one symbol, and is over a ring.
    pub fn recurrence(&self, automaton: &dyn AnyAutomaton, budget: Budget) -> Result<Option<Recurrence<AnyWeight>>> {
        if automaton.alphabet().len() == 1 { (self.insight.recurrence)(automaton, budget) } else { Ok(None) }
    }

    /// The smallest machine of up to `most` states whose outputs give the weights. Floats are too inexact to tell.
    pub fn machine_inside(&self, automaton: &dyn AnyAutomaton, most: usize, quota: &Quota) -> Result<Option<Inside>> {
        if self.inexact.is_some() {
            return Ok(None);
        }
        let compare = |candidate: &Automaton<AnySemiring>, budget: Budget| {
            let candidate = self.adopt(Arc::new(candidate.clone()));
            self.compare([&*candidate, automaton], Wanted::Any, budget)
        };
        let judge: Option<Judge> = if self.promises.exact_equivalence { Some(&compare) } else { None };
        machine_inside(&automaton.copy_over(&self.semiring), &self.insight.inverses, judge, most, quota)
    }

    /// An equal automaton that is simpler and has no more states. If `automaton` has weights outside the semiring, any
    /// equal one without them will do.
    pub fn simplified(&self, automaton: &dyn AnyAutomaton, quota: &Quota) -> Result<Option<Arc<dyn AnyAutomaton>>> {
        let Some((complexity, natural_basis)) = self.insight.basis else { return Ok(None) };
        let needs_mending = !self.admits(automaton);
        if automaton.states().saturating_pow(3) > quota.left() && !needs_mending {
            return Ok(None);
        }
        let most = if needs_mending { STATES_A_STATE * automaton.states() } else { automaton.states() };
        let share = if needs_mending { Quota::new(Quota::ON_REQUEST, quota.budget) } else { quota.part(2) };
        let mut found: Vec<Arc<dyn AnyAutomaton>> = Vec::new();
        if let Some(inside) = self.machine_inside(automaton, most + 1, &share)? {
            found.push(Arc::new(inside.automaton));
        }
        found.extend(natural_basis(automaton, quota)?);
        found.retain(|other| self.admits(&**other) && other.states() <= most);
        if needs_mending && found.is_empty() {
            found.extend((self.insight.mend)(automaton, quota)?);
        }
        let rank = |automaton: &dyn AnyAutomaton| (automaton.states(), complexity(automaton) as u64);
        let best = found.into_iter().map(|other| self.adopt(other)).min_by_key(|other| rank(&**other));
        let Some(best) = best.filter(|best| needs_mending || rank(&**best) < rank(automaton)) else { return Ok(None) };
        let is_equal = self.compare([&*best, automaton], Wanted::Any, quota.budget)?.is_none();
        Ok(is_equal.then_some(best))
    }
}
