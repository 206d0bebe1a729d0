//! Finds the place of a limit by bisection, once a long pump has shown that there is one.

use super::hypothesis::Hypothesis;
use crate::error::{Code, Result};
use crate::learn::active::{Context, LONGEST_CHAIN, Limit, ObservationTable, Shortcuts, Step};
use crate::learn::problem::Problem;
use crate::model::word::{Symbol, Word};

/// The `counterexample` with as few of its repeats as it needs; and the limit, if those are still many.
pub(super) fn locate(
    counterexample: &[Symbol],
    hypothesis: &mut Hypothesis,
    learner: &dyn Shortcuts,
    table: &ObservationTable,
    context: &Context,
) -> Step<(Word, Option<Limit>)> {
    let Some(mut limit) = Limit::suspected(counterexample, table.depth(), context.problem) else {
        return Ok((counterexample.to_vec(), None));
    };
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
    Ok((limit.word(limit.times), Some(limit).filter(|limit| limit.is_far(table.depth()))))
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
