//! What to tell a user whose run has met a limit.

use super::options::Algorithm;
use super::weighted::Promises;
use crate::error::{Code, Error};

/// Adds to a limit what is likely wrong, and what to try. Other errors stay as they are.
pub(super) fn advise(mut error: Error, semiring: &str, promises: Promises, algorithm: Algorithm) -> Error {
    if !matches!(error.code, Code::MaxStates | Code::MaxQueries | Code::MaxSeconds) {
        return error;
    }
    let advice = if !promises.termination && promises.exhaustive && algorithm == Algorithm::Paper {
        format!(
            "Over {semiring} the paper's algorithm can diverge, adding rows for ever, because no row can be \
             subtracted from another; the paper proves this for 2^j − 1. Try the algorithm \"fast\", or the semiring \
             \"integer\"."
        )
    } else if !promises.termination && !promises.exhaustive {
        format!(
            "Over {semiring} learning need not converge: the target's rows may have no finite set of generators, as \
             for most costs that no deterministic machine computes, or the answers may be noisy beyond any tolerance. \
             If the target is just large, raise the limit."
        )
    } else {
        format!(
            "If the target is just large, raise the limit. Otherwise some answers may be wrong or noisy, or the black \
             box may be no weighted automaton over {semiring}: ask some words again and correct them, or try another \
             semiring."
        )
    };
    error.detail = format!("{} {advice}", error.detail);
    error
}
