//! The `limits` of a session.

use serde::{Deserialize, Serialize};

use crate::catalog::ModelKind;
use crate::io::json::{Json, Parsed};
use crate::learn::{Algorithm, Options};

/// The largest count that JSON carries exactly everywhere.
pub(super) const LARGEST_COUNT: u64 = (1 << 53) - 1;
const DEFAULT_SECONDS: f64 = 600.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SessionLimits {
    pub max_states: usize,
    pub max_queries: u64,
    pub max_seconds: f64,
}

impl SessionLimits {
    pub fn default_for(kind: &ModelKind, algorithm: Algorithm) -> Self {
        Self {
            max_states: kind.default_max_states(algorithm),
            max_queries: Options::default().max_queries,
            max_seconds: DEFAULT_SECONDS,
        }
    }
}

/// The limits that a request names. The others stay.
#[derive(Clone, Copy, Default)]
pub(crate) struct LimitsPatch {
    max_states: Option<u64>,
    max_queries: Option<u64>,
    max_seconds: Option<f64>,
}

impl LimitsPatch {
    pub fn read(json: Json) -> Parsed<Self> {
        let fields = json.fields(&["max_states", "max_queries", "max_seconds"])?;
        let count = |json: Json| json.whole(1, LARGEST_COUNT);
        Ok(Self {
            max_states: fields.optional("max_states", count)?,
            max_queries: fields.optional("max_queries", count)?,
            max_seconds: fields.optional("max_seconds", Json::positive)?,
        })
    }

    pub fn apply_to(self, old: SessionLimits) -> SessionLimits {
        SessionLimits {
            max_states: self.max_states.map_or(old.max_states, |states| states as usize),
            max_queries: self.max_queries.unwrap_or(old.max_queries),
            max_seconds: self.max_seconds.unwrap_or(old.max_seconds),
        }
    }
}
