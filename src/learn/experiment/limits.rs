//! Finds the place of a limit by bisection, once a long pump has shown that there is one.

use super::hypothesis::Hypothesis;
use crate::error::{Code, Result};
use crate::learn::active::{Context, LONGEST_CHAIN, Limit, ObservationTable, Shortcuts, Step};
use crate::learn::problem::Problem;
use crate::model::word::{Symbol, Word};

/// A symbol is common in a word if it makes up one of this many parts.
const PARTS_OF_A_WORD: usize = 3;

/// The `counterexample` with as few of its repeats as it needs; and the limit, if those are still many.
pub(super) fn locate(
    counterexample: &[Symbol],
    hypothesis: &mut Hypothesis,
    learner: &dyn Shortcuts,
    table: &ObservationTable,
    context: &Context,
) -> Step<(Word, Option<Limit>)> {
    let suspected = |word: &[Symbol]| Limit::suspected(word, table.depth(), context.problem);
    let mut limit = suspected(counterexample);
    if limit.is_none() {
        let mut runs = context.askable(plain_runs(counterexample));
        runs.retain(|run| suspected(run).is_some());
        limit = hypothesis.first_mistake(&runs, learner, context)?.and_then(|mistake| suspected(&mistake.word));
    }
    let Some(mut limit) = limit else { return Ok((counterexample.to_vec(), None)) };
    loop {
        bisect(&mut limit, hypothesis, learner, context)?;
        if !limit.is_far(table.depth()) {
            return Ok((limit.word(limit.times), None));
        }
        match earlier_mistake(&limit, hypothesis, learner, context)? {
            Some(times) => limit.times = times,
            None => return Ok((limit.word(limit.times), Some(limit))),
        }
    }
}

/// Lowers the repeats of `limit` until the hypothesis is right on one fewer.
fn bisect(limit: &mut Limit, hypothesis: &mut Hypothesis, learner: &dyn Shortcuts, context: &Context) -> Step<()> {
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
    Ok(())
}

/// A number of repeats just below `limit` that the hypothesis is wrong on too. Where answers are few, as for one bit of a
/// checksum, it is often right by chance, and bisection then ends at a place that is no limit.
/// The words are long and the first mistake is enough, so they are asked one at a time.
fn earlier_mistake(
    limit: &Limit,
    hypothesis: &mut Hypothesis,
    learner: &dyn Shortcuts,
    context: &Context,
) -> Step<Option<usize>> {
    for times in limit.times - Limit::RIGHT_BEFORE..limit.times {
        let word = limit.word(times);
        if context.can_ask(&word) && hypothesis.first_mistake(&[word], learner, context)?.is_some() {
            return Ok(Some(times));
        }
    }
    Ok(None)
}

/// A long word may be wrong only for the number of its commonest symbols. These are as long, and have one of them alone.
fn plain_runs(word: &[Symbol]) -> Vec<Word> {
    let mut sorted = word.to_vec();
    sorted.sort_unstable();
    let mut alike: Vec<&[Symbol]> = sorted.chunk_by(PartialEq::eq).collect();
    alike.retain(|symbols| symbols.len() * PARTS_OF_A_WORD >= word.len());
    alike.iter().map(|symbols| vec![symbols[0]; word.len()]).collect()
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
