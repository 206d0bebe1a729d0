//! What to tell a user whose run has met a limit.

use super::divergence::PumpedWords;
use super::limits::check_limit;
use super::snapshot::{Phase, Snapshot};
use crate::error::Error;
use crate::learn::active::suggest_outliers;
use crate::learn::observations::Observations;
use crate::learn::options::{Algorithm, Equivalence};
use crate::learn::problem::Problem;
use crate::model::ModelKind;
use crate::model::machine::mask_advice;

/// A machine with this number of outputs may have a counter in them.
const MANY_OUTPUTS: usize = 64;

/// Adds to a limit what is likely wrong, and what to try. Other errors stay as they are.
pub(super) fn advise(mut error: Error, problem: &Problem, state: &Snapshot, observations: &Observations) -> Error {
    // A limit of the black box has been named with its remedies.
    if !error.code.is_run_limit() || check_limit(&state.table, problem).is_err() {
        return error;
    }
    let answers_advice = about_the_answers(problem, state, observations);
    if let Some(advice) = &answers_advice {
        error.detail = format!("{} {advice}", error.detail);
    }
    if let Some(family) = PumpedWords::find(&state.table) {
        error.detail += &format!(
            " The states {}keep growing along the words {}, where each repeat needs one more. A black box that counts \
             or nests without bound has no finite automaton.",
            if answers_advice.is_some() { "also " } else { "" },
            family.show(&problem.alphabet)
        );
    }
    let advice = match state.phase {
        _ if answers_advice.is_some() => return error,
        Phase::Testing(_) => "The hypothesis has passed its tests so far. Raise the limit to finish them.".into(),
        _ => likely_cause(&problem.kind, problem.options.algorithm),
    };
    error.detail = format!("{} {advice}", error.detail);
    error
}

/// For a black box whose outputs hold a counter, or that is always wrong on a few words.
fn about_the_answers(problem: &Problem, state: &Snapshot, observations: &Observations) -> Option<String> {
    if problem.options.equivalence == Equivalence::Teacher {
        return None;
    }
    if problem.kind.machine().is_some()
        && let outputs @ [.., first, second] = observations.believed().tree().names.list()
        && outputs.len() >= MANY_OUTPUTS
    {
        return mask_advice(first, second).map(|advice| advice + ". If the target is just large, raise the limit.");
    }
    if problem.kind.is_mealy() || problem.options.outliers {
        return None;
    }
    suggest_outliers(observations, &problem.alphabet, state.stats.states)
}

fn likely_cause(kind: &ModelKind, algorithm: Algorithm) -> String {
    let semiring = kind.name();
    let promises = kind.promises();
    if kind.machine().is_some() {
        "If the target is just large, raise the limit. Otherwise its outputs may hold something that never repeats, \
         such as a sequence number: hide that with a mask."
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
