//! Finds the place of a limit by bisection, once a long pump has shown that there is one.

use super::hypothesis::Hypothesis;
use crate::error::{Code, Result};
use crate::learn::active::{Context, LONGEST_CHAIN, Limit, ObservationTable, Shortcuts, Step};
use crate::learn::problem::Problem;
use crate::learn::testing::LONGEST_CYCLE;
use crate::model::word::{Symbol, Word, longest_run};

/// Repeats that reach this many symbols beyond the deepest state are worth a search. A learner finds nearer states itself.
const FAR: usize = 32;
/// The repeats before a limit are this many times as long as the rest of their word. Brackets, whose two runs must
/// match, are no limit.
const TIMES_THE_REST: usize = 2;

/// Whether a run of `problem` looks for limits. Floats and outliers differ on a long word for other reasons.
pub(super) fn has_limits(problem: &Problem) -> bool {
    problem.options.equivalence.testing().is_some() && problem.kind.inexact().is_none() && !problem.options.outliers
}

/// The `counterexample` with as few of its repeats as it needs; and the limit, if those are still many.
pub(super) fn locate(
    counterexample: &[Symbol],
    hypothesis: &mut Hypothesis,
    learner: &dyn Shortcuts,
    table: &ObservationTable,
    context: &Context,
) -> Step<(Word, Option<Limit>)> {
    let is_limit = |limit: &Limit| {
        let rest = limit.before.len() + limit.after.len();
        limit.length() >= (table.depth() + FAR).max(TIMES_THE_REST * rest)
    };
    let run = longest_run(counterexample, LONGEST_CYCLE).filter(|_| has_limits(context.problem));
    let limit = run.map(|run| Limit {
        before: run.before().to_vec(),
        factor: run.factor().to_vec(),
        times: run.times,
        after: run.after().to_vec(),
    });
    let Some(mut limit) = limit.filter(is_limit) else { return Ok((counterexample.to_vec(), None)) };
    let mut right = 0;
    while limit.times - right > 1 {
        let middle = right.midpoint(limit.times);
        let word = limit.word(middle);
        if !context.can_ask(&word) {
            break;
        }
        match hypothesis.first_mistake(&[word], learner, context)? {
            Some(_) => limit.times = middle,
            None => right = middle,
        }
    }
    Ok((limit.word(limit.times), Some(limit).filter(is_limit)))
}

/// Fails if the limit of `table` needs more states than the run may use.
pub(crate) fn check_limit(table: &ObservationTable, problem: &Problem) -> Result<()> {
    let Some(limit) = &table.limit else { return Ok(()) };
    let most = problem.max_states();
    // A cost that stops at a limit may need few states.
    let is_too_large = limit.times > most.saturating_add(1) && !problem.kind.is_tropical();
    if !is_too_large && limit.length() <= LONGEST_CHAIN {
        return Ok(());
    }
    let start = if limit.before.is_empty() {
        String::new()
    } else {
        format!(" after {}", problem.alphabet.show(&limit.before))
    };
    let sign = format!(
        "the black box has a limit: the hypothesis is right on {} repeats of {}{start}, and wrong on one more. To learn it \
         for shorter words only, start again with a max_length of at most {}. The limit itself takes about {} states",
        limit.times - 1,
        problem.alphabet.show(&limit.factor),
        limit.word(limit.times - 1).len(),
        limit.length()
    );
    if is_too_large {
        return Err(Code::MaxStates.because(format!("{sign}, above max_states = {most}.")));
    }
    problem.stop_early(&sign)
}
