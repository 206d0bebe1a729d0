//! What a session with the semiring `auto` has chosen, and what else it has tried. It is stored.

use serde::{Deserialize, Serialize};

use crate::learn::Snapshot;

/// A kind of model that might fit a black box.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Candidate {
    /// Of a semiring, or of a kind of machine.
    pub name: String,
    pub tolerance: Option<f64>,
    pub spelling: Spelling,
    /// What speaks for it, as a clause.
    pub why: String,
}

/// How the black box writes what the model has as a weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Spelling {
    #[default]
    Plain,
    /// A residue in the upper half is negative.
    Signed,
    /// As true and false.
    Truth,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Choice {
    /// `None` between two candidates.
    pub current: Option<Candidate>,
    /// The states that it may use before another has its turn.
    pub allowance: usize,
    /// One that a rehearsal has shown to beat the result, with its allowance.
    pub upcoming: Option<(Candidate, usize)>,
    pub trials: Vec<Trial>,
    /// The names of those that have been held against a result.
    pub challengers: Vec<String>,
}

/// A candidate that has been set aside.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub candidate: Candidate,
    /// It needs more states than this.
    pub allowance: usize,
    /// `None` if it cannot fit.
    pub paused: Option<Snapshot>,
}

impl Candidate {
    pub fn is(&self, other: &Self) -> bool {
        self.name == other.name && self.spelling == other.spelling
    }

    pub fn is_tropical(&self) -> bool {
        self.name.ends_with("-plus")
    }
}

impl Choice {
    pub fn trial(&self, candidate: &Candidate) -> Option<&Trial> {
        self.trials.iter().find(|trial| trial.candidate.is(candidate))
    }

    /// Ends the turn of the current candidate.
    pub fn set_aside(&mut self, allowance: usize, paused: Option<Snapshot>) {
        let Some(candidate) = self.current.take() else { return };
        self.trials.retain(|trial| !trial.candidate.is(&candidate));
        self.trials.push(Trial { candidate, allowance, paused });
    }
}
