//! A learner as it is saved.

use serde::{Deserialize, Serialize};

use crate::learn::auto::Choice;
use crate::learn::experiment::Snapshot;

/// All that a learner remembers beside the facts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    #[serde(flatten)]
    pub snapshot: Snapshot,
    /// `None` unless the kind is `auto`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub choice: Option<Choice>,
}
