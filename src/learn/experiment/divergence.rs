//! Finds the family of words, such as `((((…))))`, along which a table keeps growing.
//!
//! A black box that counts or nests without bound needs a state for each repeat of some factor. That
//! shows as many words in the table that repeat the factor a different number of times each.

use hashbrown::{HashMap, HashSet};

use crate::error::{Result, quote};
use crate::learn::active::ObservationTable;
use crate::learn::problem::Problem;
use crate::model::word::{Alphabet, Run, Symbol, Word, longest_run};

const LONGEST_FACTOR: usize = 4;
/// With fewer different numbers of repeats, it may be chance.
const FEWEST_MEMBERS: usize = 8;
/// A message shows about this many symbols of the repeats, and of what stands beside them.
const SHOWN: usize = 4;

/// A family that has outgrown this many hypotheses, in a table this large, is taken not to end. Going on
/// to the default limit on states would ask millions of long words, so the user must ask for that.
const ENDLESS_ROUNDS: u32 = 3;
const ENDLESS_TABLE: usize = 128;

/// Whether `counterexample` is a longer member of a family that `table` has grown along.
pub(super) fn outgrows(table: &ObservationTable, counterexample: &[Symbol]) -> bool {
    let Some(family) = PumpedWords::find(table) else { return false };
    longest_run(counterexample, LONGEST_FACTOR).is_some_and(|run| run.times >= family.members())
}

/// Fails if the table is about to grow along a family that has outgrown hypotheses in this number of `rounds`.
pub(super) fn check_ending(table: &ObservationTable, rounds: u32, problem: &Problem) -> Result<()> {
    let is_large = table.prefixes.len().max(table.suffixes.len()) >= ENDLESS_TABLE;
    let is_growing = || table.counterexample.as_ref().is_some_and(|word| outgrows(table, word));
    if rounds >= ENDLESS_ROUNDS && is_large && is_growing() {
        return problem.stop_early(&format!("one family of words has outgrown {rounds} hypotheses"));
    }
    Ok(())
}

/// Words that repeat one factor, and the one of them that repeats it most.
struct Repetition {
    factor: Word,
    before: Word,
    after: Word,
    /// How many different numbers of repeats there are.
    members: usize,
}

pub(super) struct PumpedWords {
    in_prefixes: Option<Repetition>,
    in_suffixes: Option<Repetition>,
}

impl PumpedWords {
    pub fn find(ObservationTable { prefixes, suffixes, .. }: &ObservationTable) -> Option<Self> {
        let family = Self { in_prefixes: commonest_repeats(prefixes), in_suffixes: commonest_repeats(suffixes) };
        (family.members() > 0).then_some(family)
    }

    /// How many rows or columns it has caused.
    fn members(&self) -> usize {
        [&self.in_prefixes, &self.in_suffixes].into_iter().flatten().map(|repeats| repeats.members).max().unwrap_or(0)
    }

    /// Quoted, for a message.
    pub fn show(&self, alphabet: &Alphabet) -> String {
        let repeated = |factor: &Word| factor.repeat((SHOWN / factor.len()).max(2));
        let mut start = Word::new();
        let mut end = Word::new();
        if let Some(Repetition { factor, before, .. }) = &self.in_prefixes {
            start = [&before[before.len().saturating_sub(SHOWN)..], &repeated(factor)].concat();
        }
        if let Some(Repetition { factor, after, .. }) = &self.in_suffixes {
            end = [&repeated(factor), &after[..after.len().min(SHOWN)]].concat();
        }
        let names = [alphabet.spell(&start), vec!["…"], alphabet.spell(&end)].concat();
        quote(&names.join(if alphabet.is_letters() { "" } else { " " }))
    }
}

fn commonest_repeats(words: &[Word]) -> Option<Repetition> {
    let runs: Vec<Run> = words.iter().filter_map(|word| longest_run(word, LONGEST_FACTOR)).collect();
    let mut counts: HashMap<&[Symbol], HashSet<usize>> = HashMap::new();
    for run in &runs {
        counts.entry(run.factor()).or_default().insert(run.times);
    }
    let run = runs.iter().max_by_key(|run| (counts[run.factor()].len(), run.times))?;
    let members = counts[run.factor()].len();
    (members >= FEWEST_MEMBERS).then(|| Repetition {
        factor: run.factor().to_vec(),
        before: run.before().to_vec(),
        after: run.after().to_vec(),
        members,
    })
}
