//! Gives up a search that is going nowhere.
//!
//! A run that is getting somewhere spends much on tests, because its hypotheses are hard to refute. One that is not has
//! each hypothesis refuted at once, and spends nearly all on ever larger tables.

use crate::error::{Result, counted};
use crate::learn::experiment::Experiment;

/// Learning may always ask this many words, which is enough for about 100 states over two symbols.
const FEWEST_QUESTIONS: u64 = 16_000;
/// Over more symbols, it may ask what an automaton of this many states needs. Beyond the second number they are guessed.
const STATES: u64 = 48;
const MOST_SYMBOLS: u64 = 32;
/// Long words use up the patience sooner.
const SYMBOLS_A_QUESTION: u64 = 100;
/// A run is getting somewhere if it has asked one test for this many other words.
const QUESTIONS_A_TEST: u64 = 4;

/// Fails if `experiment` has used up the patience of the search, unless the user wants the run to go on.
pub(super) fn check_patience(experiment: &Experiment) -> Result<()> {
    let snapshot = &experiment.snapshot;
    let stats = snapshot.stats;
    let symbols = (experiment.problem.alphabet.len() as u64).min(MOST_SYMBOLS);
    let most = FEWEST_QUESTIONS.max(symbols.saturating_sub(1) * STATES * STATES);
    let is_spent = stats.membership_queries > most || stats.symbols > SYMBOLS_A_QUESTION * most;
    let has_prospects =
        snapshot.table.limit.is_some() || QUESTIONS_A_TEST * stats.test_queries >= stats.membership_queries;
    if !is_spent || has_prospects || !snapshot.is_learning() {
        return Ok(());
    }
    let sign = format!(
        "the run is going nowhere: after {}, the states still grow, and no kind of model has had a hypothesis that lasted",
        counted(stats.queries(), "question")
    );
    experiment.problem.stop_early(&sign).map_err(|error| experiment.with_advice(error))
}
