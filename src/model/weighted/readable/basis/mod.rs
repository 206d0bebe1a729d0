//! Looks for the basis that an author would have written.
//!
//! A program keeps a few registers, and updates each from a few others. One is the constant 1, and one is the result.
//! Any invertible combination of them is an automaton for the same function, and a learner finds some such combination.
//! [`starts`] undoes the coarse part of it, through the constant, common eigenvectors, and the result's own updates.
//! [`descent`] does the rest, by adding one register to another for as long as that leaves less to write.

mod descent;
mod numbers;
mod registers;
mod spaces;
mod starts;

pub(crate) use numbers::{Numbers, complexity};

use registers::Registers;

use super::quota::Quota;
use crate::error::Result;
use crate::model::weighted::automaton::Automaton;

/// One pass over all pairs of registers takes states³ · symbols operations, and a search needs some.
const FEWEST_PASSES: usize = 6;

/// An automaton that is meant to be equal, has no more states, and is simpler. The caller checks that it is equal.
pub(crate) fn natural_basis<R: Numbers>(automaton: &Automaton<R>, quota: &Quota) -> Result<Option<Automaton<R>>> {
    let size = automaton.states().saturating_pow(3).saturating_mul(FEWEST_PASSES);
    if automaton.states() == 0
        || size > quota.left()
        || automaton.states().pow(2) * automaton.alphabet().len() > quota.left()
    {
        return Ok(None);
    }
    let given = Registers::of(automaton);
    if size.saturating_mul(given.matrices.len()) > quota.left() {
        return Ok(None);
    }
    let starts = starts::all(&given, &quota.part(4))?;
    let mut best = None;
    let mut least = complexity(automaton);
    let count = starts.len();
    for (place, start) in starts.into_iter().enumerate() {
        for found in descent::descend(start, &quota.part(count - place))? {
            let found = found.into_automaton(automaton.alphabet());
            if complexity(&found) < least {
                least = complexity(&found);
                best = Some(found);
            }
        }
    }
    Ok(best)
}
