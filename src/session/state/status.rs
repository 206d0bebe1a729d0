//! What a list shows of a session.

use serde::{Deserialize, Serialize};

use super::limits::SessionLimits;
use super::shown::Warning;
use crate::error::Error;
use crate::learner::{Evidence, Guarantee, Stats};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Running,
    Waiting,
    Done,
    Stopped,
}

impl Status {
    pub const ALL: [Self; 4] = [Self::Running, Self::Waiting, Self::Done, Self::Stopped];
    /// Those in which nothing happens until a client changes something.
    pub const OVER: [Self; 2] = [Self::Done, Self::Stopped];

    pub fn name(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Waiting => "waiting",
            Self::Done => "done",
            Self::Stopped => "stopped",
        }
    }
}

/// What a session shows beside its settings.
#[derive(Serialize, Deserialize)]
pub(crate) struct Summary {
    pub guarantee: Option<Guarantee>,
    pub reason: Option<Error>,
    pub stats: Stats,
    /// `None` if it was stored by 0.1.0, which did not count `stats.symbols` either.
    #[serde(default)]
    pub evidence: Option<Evidence>,
    #[serde(default)]
    pub warnings: Vec<Warning>,
    pub limits: SessionLimits,
    pub seconds: f64,
}
