//! Holds a result against the other candidates. The result answers in the place of the black box.

use super::record::Record;
use super::rehearsal::Rehearsal;
use crate::budget::Budget;
use crate::catalog::choice::Candidate;
use crate::catalog::erased::AnyAutomaton;
use crate::limits::Limits;
use crate::model::word::{Word, distinct};

/// A result is held against the other candidates on about so many of its facts.
const REHEARSED_FACTS: usize = 2000;

/// The one of the `rivals` that does the same as the `result` of the `winner` with the fewest states, and those.
pub(super) fn smallest_rival(
    winner: &Candidate,
    result: &dyn AnyAutomaton,
    rivals: &[Candidate],
    record: &Record,
    budget: Budget,
) -> Option<(Candidate, usize)> {
    let spacing = record.len().div_ceil(REHEARSED_FACTS).max(1);
    let words: Vec<Word> = distinct(record.answered().step_by(spacing).map(|(word, _)| word.to_vec()).collect());
    let mut stand_in = result.oracle(Limits::default());
    let mut rehearsal = Rehearsal { alphabet: result.alphabet(), words: &words, stand_in: &mut stand_in };
    let mut best: Option<(Candidate, usize)> = None;
    for rival in rivals {
        let most = worth_a_change(winner, result.states(), rival);
        let most = best.as_ref().map_or(most, |(_, states)| most.min(states.saturating_sub(1)));
        if let Some(states) = (most > 0).then(|| rehearsal.states(rival, most, budget)).flatten() {
            let why = format!("{}, and {} needs {} states", rival.why, winner.name, result.states());
            best = Some((Candidate { why, ..rival.clone() }, states));
        }
    }
    best
}

/// The most states with which a `rival` is a better result than the `winner` with its `states`.
fn worth_a_change(winner: &Candidate, states: usize, rival: &Candidate) -> usize {
    match winner.name.as_str() {
        // It is the easiest to read.
        "dfa" => states.saturating_sub(1) / 2,
        // A plain sum is a cost too, and only saves the state that holds the total.
        _ if rival.is_tropical() => states.saturating_sub(2),
        _ => states.saturating_sub(1),
    }
}
