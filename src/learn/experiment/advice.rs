//! What to tell a user whose run has met a limit.

use super::divergence::PumpedWords;
use super::snapshot::{Phase, Snapshot};
use crate::error::{Code, Error};
use crate::model::word::Alphabet;

/// Adds to a limit what is likely wrong, and what to try. Other errors stay as they are.
pub(super) fn advise(mut error: Error, alphabet: &Alphabet, state: &Snapshot, likely_cause: String) -> Error {
    if !matches!(error.code, Code::MaxStates | Code::MaxQueries | Code::MaxSeconds) {
        return error;
    }
    if let Some(family) = PumpedWords::find(&state.table) {
        error.detail += &format!(
            " The states keep growing along the words {}, where each repeat needs one more. A black box that counts \
             or nests without bound has no finite automaton.",
            family.show(alphabet)
        );
    }
    let advice = match state.phase {
        Phase::Testing(_) => "The hypothesis has passed its tests so far. Raise the limit to finish them.".into(),
        _ => likely_cause,
    };
    error.detail = format!("{} {advice}", error.detail);
    error
}
