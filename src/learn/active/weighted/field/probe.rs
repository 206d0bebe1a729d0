//! Chooses probes: words t·x, with t in S·A and x in A·E, whose weight the table predicts.
//!
//! A batch takes one column x for many rows. If any of them is mispredicted, x joins E and the whole
//! batch becomes cells of the table, so it cost nothing. Only a batch that is all predicted is wasted.
//! So batches go to the rows and columns that have predicted the fewest recent cells, and stop
//! when the probes that are not cells reach a small share of the floor.

use hashbrown::HashMap;

use super::factored::{Attempt, FactoredTable};
use crate::algebra::linear::Space;
use crate::learn::active::context::Context;
use crate::model::word::{Symbol, Word};

/// The probes that are known and were predicted, counted by row and by column.
#[derive(Default)]
pub(super) struct PassedProbes {
    pub rows: HashMap<usize, usize>,
    pub columns: HashMap<Word, usize>,
}

/// Probes that are no cells may reach this percentage of the floor.
const ALLOWANCE: usize = 6;

struct ProbeBudget {
    /// Probes that are allowed whatever the floor.
    least: usize,
    /// Batches that are all predicted, before equivalence is asked.
    most_batches: usize,
    /// A row or a column that has predicted this many cells is trusted.
    enough: usize,
}

const IN_A_LARGE_FIELD: ProbeBudget = ProbeBudget { least: 0, most_batches: 3, enough: 3 };
/// Where a prediction is often right by chance, it takes more to trust a row, and a counterexample
/// is dear. So there a few probes are always allowed, on the newest rows and columns.
const IN_A_TINY_FIELD: ProbeBudget = ProbeBudget { least: 3, most_batches: 5, enough: 4 };

/// A generic target has this many parameters, so it cannot be learned from fewer weights.
fn floor(states: usize, symbols: usize) -> usize {
    symbols.saturating_sub(1) * states * states + 2 * states
}

/// The next batch, which is empty when no probe is worth its price. `batches` have been tried.
pub(super) fn probes<K: Space>(
    factored: &FactoredTable<K>,
    passed: &PassedProbes,
    batches: usize,
    context: &Context,
) -> Attempt<Vec<Word>> {
    let space = factored.space();
    let states = factored.block.rank();
    let ProbeBudget { least, most_batches, enough } = if factored.is_tiny { IN_A_TINY_FIELD } else { IN_A_LARGE_FIELD };
    let allowance = 2 + floor(states, context.alphabet.len()) * ALLOWANCE / 100;
    let room = allowance.saturating_sub(passed.rows.values().sum()).max(least);
    if room == 0 || batches >= most_batches {
        return Ok(Vec::new());
    }
    let mut rows: Vec<usize> = (0..factored.rows.len()).filter(|&row| !factored.is_state(row)).collect();
    let mut stems: Vec<&[Symbol]> =
        if states == 0 { vec![&[]] } else { factored.suffixes.iter().map(Vec::as_slice).collect() };
    if factored.is_tiny {
        rows.reverse();
        stems.reverse();
    }
    // A row's coordinates end in one zero for each of the latest columns that it predicted.
    let evidence =
        |&row: &usize| states - space.end(factored.block.coordinates(row)) + passed.rows.get(&row).unwrap_or(&0);
    rows.retain(|row| evidence(row) < enough);
    rows.sort_by_cached_key(evidence);

    let mut columns = Vec::new();
    for suffix in factored.next_columns(&stems) {
        let predicted = factored.block.rows_predicted(&factored.column(&suffix, context)?, enough);
        let evidence = predicted + passed.columns.get(&suffix).map_or(0, |&count| count.min(enough));
        columns.push((evidence, suffix));
        if evidence == 0 {
            break;
        }
    }
    columns.sort_by_cached_key(|(evidence, _)| *evidence);
    let batch = |(_, suffix): &(usize, Word)| {
        let words = rows.iter().map(|&row| [&factored.rows[row][..], suffix].concat());
        words.filter(|word| !context.facts.is_known(word) && context.can_ask(word)).take(room).collect::<Vec<_>>()
    };
    Ok(columns.iter().map(batch).find(|batch| !batch.is_empty()).unwrap_or_default())
}
