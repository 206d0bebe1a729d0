//! What to tell a user whose run has met a limit.

use super::divergence::PumpedWords;
use super::snapshot::{Phase, Snapshot};
use crate::error::Error;
use crate::learn::options::Algorithm;
use crate::learn::problem::Problem;
use crate::model::ModelKind;

/// Adds to a limit what is likely wrong, and what to try. Other errors stay as they are.
pub(super) fn advise(mut error: Error, problem: &Problem, state: &Snapshot) -> Error {
    if !error.code.is_run_limit() {
        return error;
    }
    if let Some(family) = PumpedWords::find(&state.table) {
        error.detail += &format!(
            " The states keep growing along the words {}, where each repeat needs one more. A black box that counts \
             or nests without bound has no finite automaton.",
            family.show(&problem.alphabet)
        );
    }
    let advice = match state.phase {
        Phase::Testing(_) => "The hypothesis has passed its tests so far. Raise the limit to finish them.".into(),
        _ => likely_cause(&problem.kind, problem.options.algorithm),
    };
    error.detail = format!("{} {advice}", error.detail);
    error
}

fn likely_cause(kind: &ModelKind, algorithm: Algorithm) -> String {
    let semiring = kind.name();
    let promises = kind.promises();
    if kind.machine().is_some() {
        "If the target is just large, raise the limit. Otherwise its outputs may hold something that never repeats, \
         such as a sequence number: leave that out of them."
            .into()
    } else if !promises.termination && promises.exhaustive && algorithm == Algorithm::Paper {
        format!(
            "Over {semiring} the paper's algorithm can diverge, adding rows for ever, because no row can be \
             subtracted from another; the paper proves this for 2^j − 1. Try the algorithm \"fast\", or the semiring \
             \"integer\"."
        )
    } else if !promises.termination && !promises.exhaustive {
        format!(
            "Over {semiring} learning need not converge: the target's rows may have no finite set of generators, as \
             for most costs that no deterministic machine computes, or the answers may be floats that need a looser \
             tolerance. If the target is just large, raise the limit."
        )
    } else {
        format!(
            "If the target is just large, raise the limit. Otherwise some answers may be wrong or noisy, or the black \
             box may be no weighted automaton over {semiring}: make the session unreliable, or try another semiring."
        )
    }
}
