//! The `limits` of a session.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use crate::io::json::{Json, Parsed};
use crate::learn::{Algorithm, Options, default_max_states};
use crate::model::ModelKind;

/// The largest count that JSON carries exactly everywhere.
pub(crate) const LARGEST_COUNT: u64 = (1 << 53) - 1;
const DEFAULT_SECONDS: f64 = 600.0;

/// They are stored.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SessionLimits {
    pub max_states: usize,
    pub max_queries: u64,
    pub max_seconds: f64,
    #[serde(default, skip_serializing_if = "Not::not")]
    pub keep_growing: bool,
}

impl SessionLimits {
    pub fn default_for(kind: &ModelKind, algorithm: Algorithm) -> Self {
        Self {
            max_states: default_max_states(kind, algorithm),
            max_queries: Options::default().max_queries,
            max_seconds: DEFAULT_SECONDS,
            keep_growing: false,
        }
    }
}

/// The limits that a request names. The others stay.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct LimitsPatch {
    pub max_states: Option<u64>,
    pub max_queries: Option<u64>,
    pub max_seconds: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keep_growing: Option<bool>,
}

impl LimitsPatch {
    pub(super) fn read(json: Json) -> Parsed<Self> {
        let fields = json.fields(&["max_states", "max_queries", "max_seconds", "keep_growing"])?;
        let count = |json: Json| json.whole(1, LARGEST_COUNT);
        Ok(Self {
            max_states: fields.optional("max_states", count)?,
            max_queries: fields.optional("max_queries", count)?,
            max_seconds: fields.optional("max_seconds", Json::positive)?,
            keep_growing: fields.optional("keep_growing", Json::boolean)?,
        })
    }

    pub fn apply_to(self, old: SessionLimits) -> SessionLimits {
        SessionLimits {
            max_states: self.max_states.map_or(old.max_states, |states| states as usize),
            max_queries: self.max_queries.unwrap_or(old.max_queries),
            max_seconds: self.max_seconds.unwrap_or(old.max_seconds),
            keep_growing: self.keep_growing.unwrap_or(old.keep_growing),
        }
    }
}
