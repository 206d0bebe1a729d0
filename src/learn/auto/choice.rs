//! What a session with the semiring `auto` has chosen, and what else it has tried. It is stored.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::learn::experiment::Snapshot;
use crate::model::{AnswerForm, KindName, ModelKind};

/// A kind of model that might fit a black box.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "StoredCandidate", into = "StoredCandidate")]
pub(crate) struct Candidate {
    pub kind: ModelKind,
    /// What speaks for it, as a clause.
    pub why: String,
}

#[derive(Serialize, Deserialize)]
struct StoredCandidate {
    name: String,
    tolerance: Option<f64>,
    #[serde(flatten)]
    form: AnswerForm,
    why: String,
}

impl From<Candidate> for StoredCandidate {
    fn from(Candidate { kind, why }: Candidate) -> Self {
        Self { name: kind.name().into(), tolerance: kind.written().tolerance, form: kind.form.clone(), why }
    }
}

impl TryFrom<StoredCandidate> for Candidate {
    type Error = Error;

    fn try_from(StoredCandidate { name, tolerance, form, why }: StoredCandidate) -> Result<Self> {
        Ok(Self { kind: ModelKind::new(KindName { name, tables: None, tolerance })?.with_form(form)?, why })
    }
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
    /// Whether a result has been held against the other candidates.
    #[serde(default)]
    pub has_rehearsed: bool,
    /// The candidates under which the answers look random. They go on only if the user wants them to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub not_linear: Vec<Candidate>,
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
    /// An `answer` of the kind `auto`, as this candidate reads it.
    #[cfg(feature = "server")]
    pub fn read(&self, answer: &crate::Answer, auto: &ModelKind) -> Option<crate::Answer> {
        super::fitting::read_as(&self.kind, &super::record::Written::of(answer, auto))
    }

    pub fn is(&self, other: &Self) -> bool {
        self.kind.name() == other.kind.name() && self.kind.form == other.kind.form
    }
}

impl Choice {
    pub fn trial(&self, candidate: &Candidate) -> Option<&Trial> {
        self.trials.iter().find(|trial| trial.candidate.is(candidate))
    }

    /// The candidates that have had a turn, each once.
    pub fn tried(&self) -> impl Iterator<Item = &Candidate> {
        let new = self.current.as_ref().filter(|current| self.trial(current).is_none());
        self.trials.iter().map(|trial| &trial.candidate).chain(new)
    }

    /// Ends the turn of the current candidate.
    pub fn set_aside(&mut self, allowance: usize, paused: Option<Snapshot>) {
        let Some(candidate) = self.current.take() else { return };
        self.trials.retain(|trial| !trial.candidate.is(&candidate));
        self.trials.push(Trial { candidate, allowance, paused });
    }
}
