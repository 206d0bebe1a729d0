//! Which candidate goes next, and how many states it may use.

use crate::catalog::choice::{Candidate, Choice};
use crate::catalog::kind::ModelKind;
use crate::learn::{Algorithm, DEFAULT_MACHINE_STATES};

const FIRST_ALLOWANCE: usize = 8;
const FIRST_MACHINE_ALLOWANCE: usize = 32;
/// The likeliest candidate stays ahead of the others by this factor.
const HEAD_START: usize = 2;

/// The limits of a session.
#[derive(Clone, Copy)]
pub(super) struct Turns {
    pub max_states: usize,
    pub algorithm: Algorithm,
}

fn is_machine(candidate: &Candidate) -> bool {
    ["moore", "dfa"].contains(&candidate.name.as_str())
}

/// The states of a linear automaton that would cost as much as so many of this kind.
fn price(candidate: &Candidate, states: usize) -> usize {
    match candidate {
        // Its questions grow in proportion to its states, and not with their square.
        _ if is_machine(candidate) => states.saturating_mul(2).isqrt(),
        // With nothing to subtract, each state takes much computing.
        _ if candidate.is_tropical() => states.saturating_mul(states) / FIRST_ALLOWANCE,
        _ => states,
    }
}

impl Turns {
    /// The user's limit; or, if the user has set none, the one that this kind has by default.
    pub fn most_states(self, candidate: &Candidate) -> usize {
        match ModelKind::named(&candidate.name) {
            Ok(kind) if self.max_states == DEFAULT_MACHINE_STATES => kind.default_max_states(self.algorithm),
            _ => self.max_states,
        }
    }

    /// The one of `candidates` that has had the least, and its new allowance. `None` if none can go on.
    pub fn next(self, candidates: Vec<Candidate>, choice: &Choice) -> Option<(Candidate, usize)> {
        let mut open = Vec::new();
        for (place, candidate) in candidates.into_iter().enumerate() {
            let allowance = match choice.trial(&candidate) {
                None if is_machine(&candidate) => FIRST_MACHINE_ALLOWANCE,
                None => FIRST_ALLOWANCE,
                Some(trial) if trial.paused.is_some() && trial.allowance < self.most_states(&candidate) => {
                    trial.allowance.max(1).saturating_mul(2)
                }
                Some(_) => continue,
            };
            let price = price(&candidate, allowance) / if place == 0 { HEAD_START } else { 1 };
            open.push((price, candidate, allowance));
        }
        open.into_iter().min_by_key(|(price, ..)| *price).map(|(_, candidate, allowance)| (candidate, allowance))
    }
}
