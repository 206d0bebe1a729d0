//! What to tell a user whose run has met a limit.

use super::family::Family;
use super::given::Given;
use super::options::Algorithm;
use super::snapshot::{Phase, Snapshot};
use super::weighted::Promises;
use crate::error::{Code, Error};
use crate::semiring::Semiring;

/// Adds to a limit what is likely wrong, and what to try. Other errors stay as they are.
pub(super) fn advise<S: Semiring>(mut error: Error, given: &Given<S>, state: &Snapshot) -> Error {
    if !matches!(error.code, Code::MaxStates | Code::MaxQueries | Code::MaxSeconds) {
        return error;
    }
    if let Some(family) = Family::find(&state.table) {
        error.detail += &format!(
            " The states keep growing along the words {}, where each repeat needs one more. A black box that counts \
             or nests without bound has no finite automaton.",
            family.show(&given.alphabet)
        );
    }
    let advice = match state.phase {
        Phase::Testing(_) => "The hypothesis has passed its tests so far. Raise the limit to finish them.".into(),
        _ => likely_cause(&given.algebra.semiring.name(), given.algebra.promises, given.options.algorithm),
    };
    error.detail = format!("{} {advice}", error.detail);
    error
}

fn likely_cause(semiring: &str, promises: Promises, algorithm: Algorithm) -> String {
    if !promises.termination && promises.exhaustive && algorithm == Algorithm::Paper {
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
    }
}
