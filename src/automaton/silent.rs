//! Removes ε-transitions.
//!
//! With E their matrix, the automaton has initial·E* and M[a]·E*, where E* = 1 + E + E² + ⋯. That
//! is sound exactly where the sum settles, which it does without cycles, over `boolean`, and for
//! costs whose cycles do not pay.

use super::weighted::Automaton;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::linear::{Matrix, Side, Vector};
use crate::semiring::Semiring;

/// Steps beyond the longest path that a cycle gets for its sum to settle.
const SPARE_STEPS: usize = 256;

impl<S: Semiring> Automaton<S> {
    /// The automaton that behaves as this one would with the `silent` transitions added.
    pub(crate) fn absorbing(&self, silent: Vec<((u32, u32), S::Weight)>, budget: Budget) -> Result<Self> {
        let semiring = &self.semiring;
        let most_steps = silent.len().min(self.states) + SPARE_STEPS;
        let silent = Matrix::new(semiring, self.states, silent);
        let owned =
            |vector: &Vector<S::Weight>| vector.entries(semiring).map(|(i, x)| (i, x.clone())).collect::<Vec<_>>();
        let closure = |start: Vec<(usize, S::Weight)>| {
            let mut sum = start.clone();
            for _ in 0..most_steps {
                budget.check()?;
                let further = owned(&silent.apply(semiring, Side::Row, &Vector::Sparse(sum.clone())));
                let next = owned(&Vector::new(semiring, [start.clone(), further].concat()));
                if next == sum {
                    return Ok(sum);
                }
                sum = next;
            }
            Err(Code::Unsupported.because(format!(
                "the ε-transitions form a cycle whose sum does not settle over {}, so they cannot be removed",
                semiring.name()
            )))
        };
        let initial = Vector::Sparse(closure(owned(&self.initial))?).to_dense(semiring, self.states);
        let mut transitions = Vec::new();
        for (from, symbol, to, weight) in self.transitions() {
            transitions.extend(
                closure(vec![(to, weight.clone())])?.into_iter().map(|(to, weight)| (from, symbol, to, weight)),
            );
        }
        Ok(Self::assemble(semiring.clone(), self.alphabet.clone(), initial, transitions, self.finals()))
    }
}
