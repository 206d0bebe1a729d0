//! Chooses probes: words t·x, with t in S·A and x in A·E, whose weight the table predicts.
//!
//! A batch takes one column x for many rows. If any of them is a surprise, x joins E and the whole
//! batch becomes cells of the table, so it cost nothing. Only a batch without a surprise is wasted.
//! So batches go to the rows and columns that have predicted the fewest recent cells, and stop
//! when the probes that are not cells reach a small share of the floor.

use hashbrown::HashMap;

use super::grid::{Grid, Seen};
use super::strategy::Context;
use crate::automaton::{Symbol, Word};
use crate::linear::Space;
use crate::semiring::Semiring;

/// The probes that are known and were no surprise, counted by row and by column.
#[derive(Default)]
pub(super) struct Held {
    pub rows: HashMap<usize, usize>,
    pub columns: HashMap<Word, usize>,
}

/// Probes that are no cells may reach this percentage of the floor.
const ALLOWANCE: usize = 6;

/// A generic target has this many parameters, so it cannot be learned from fewer weights.
fn floor(states: usize, symbols: usize) -> usize {
    symbols.saturating_sub(1) * states * states + 2 * states
}

/// The next batch, which is empty when no probe is worth its price. `batches` have been tried.
pub(super) fn probes<S: Semiring, K: Space>(
    grid: &Grid<S, K>,
    held: &Held,
    batches: usize,
    cx: &Context<S>,
) -> Seen<Vec<Word>> {
    let (space, states) = (grid.space(), grid.block.rank());
    // Where a prediction is often right by chance, it takes more to trust a row, and a counterexample
    // is dear. So there a few probes are always allowed, on the newest rows and columns.
    let (least, most_batches, enough) = if grid.is_tiny { (3, 5, 4) } else { (0, 3, 3) };
    let allowance = 2 + floor(states, cx.alphabet.len()) * ALLOWANCE / 100;
    let room = allowance.saturating_sub(held.rows.values().sum()).max(least);
    if room == 0 || batches >= most_batches {
        return Ok(Vec::new());
    }
    let mut rows: Vec<usize> = (0..grid.rows.len()).filter(|&row| !grid.is_state(row)).collect();
    let mut stems: Vec<&[Symbol]> =
        if states == 0 { vec![&[]] } else { grid.suffixes.iter().map(Vec::as_slice).collect() };
    if grid.is_tiny {
        rows.reverse();
        stems.reverse();
    }
    // A row's coordinates end in one zero for each of the latest columns that it predicted.
    let evidence = |&row: &usize| states - space.end(grid.block.coordinates(row)) + held.rows.get(&row).unwrap_or(&0);
    rows.retain(|row| evidence(row) < enough);
    rows.sort_by_cached_key(evidence);

    let longer = stems.iter().flat_map(|suffix| cx.alphabet.symbols().map(move |symbol| [&[symbol], *suffix].concat()));
    let mut columns = Vec::new();
    for suffix in [Word::new()].into_iter().chain(longer).filter(|suffix| !grid.is_column(suffix)) {
        let predicted = grid.block.rows_predicted(&grid.column(&suffix, cx)?, enough);
        let evidence = predicted + held.columns.get(&suffix).map_or(0, |&count| count.min(enough));
        columns.push((evidence, suffix));
        if evidence == 0 {
            break;
        }
    }
    columns.sort_by_key(|(evidence, _)| *evidence);
    let batch = |(_, suffix): &(usize, Word)| {
        let words = rows.iter().map(|&row| [&grid.rows[row][..], suffix].concat());
        words.filter(|word| cx.facts.get(word).is_none()).take(room).collect::<Vec<_>>()
    };
    Ok(columns.iter().map(batch).find(|batch| !batch.is_empty()).unwrap_or_default())
}
