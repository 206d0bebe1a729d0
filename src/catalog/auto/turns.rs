//! Which candidate goes next, and how many states it may use.

use crate::catalog::choice::{Candidate, Choice};
use crate::catalog::kind::Kind;
use crate::learner::{Algorithm, DEFAULT_MACHINE_STATES};

const FIRST_ALLOWANCE: usize = 8;
/// A machine's questions grow in proportion to its states, and not with their square, so it may have more.
const MACHINE_FACTOR: usize = 4;
/// The likeliest candidate stays ahead of the others by this factor.
const HEAD_START: usize = 2;

/// The limits of a session.
#[derive(Clone, Copy)]
pub(super) struct Turns {
    pub max_states: usize,
    pub algorithm: Algorithm,
}

fn factor(candidate: &Candidate) -> usize {
    if ["moore", "dfa"].contains(&candidate.name.as_str()) { MACHINE_FACTOR } else { 1 }
}

impl Turns {
    /// The user's limit; or, if the user has set none, the one that this kind has by default.
    pub fn most_states(self, candidate: &Candidate) -> usize {
        match Kind::named(&candidate.name) {
            Ok(kind) if self.max_states == DEFAULT_MACHINE_STATES => kind.default_max_states(self.algorithm),
            _ => self.max_states,
        }
    }

    /// The one of `candidates` that has had the least, and its new allowance. `None` if none can go on.
    pub fn next(self, candidates: Vec<Candidate>, choice: &Choice) -> Option<(Candidate, usize)> {
        let mut open = Vec::new();
        for (place, candidate) in candidates.into_iter().enumerate() {
            let allowance = match choice.trial(&candidate) {
                None => FIRST_ALLOWANCE * factor(&candidate),
                Some(trial) if trial.paused.is_some() && trial.allowance < self.most_states(&candidate) => {
                    trial.allowance.max(1).saturating_mul(2)
                }
                Some(_) => continue,
            };
            let price = allowance / factor(&candidate) / if place == 0 { HEAD_START } else { 1 };
            open.push((price, candidate, allowance));
        }
        open.into_iter().min_by_key(|(price, ..)| *price).map(|(_, candidate, allowance)| (candidate, allowance))
    }
}
