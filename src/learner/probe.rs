//! Chooses probes: words t·x, with t in S·A and x in A·E, whose weight the table predicts.
//!
//! A batch takes one column x for many rows. If any of them is a surprise, x joins E and the whole
//! batch becomes cells of the table, so it cost nothing. Only a batch without a surprise is wasted.
//! So batches go to the rows and columns that have predicted the fewest recent cells, and stop
//! when the probes that are not cells reach a small share of the floor.

use hashbrown::HashMap;

use super::grid::{Grid, Seen};
use super::strategy::Context;
use crate::automaton::Word;
use crate::linear::Space;
use crate::semiring::Semiring;

/// The probes that are known and were no surprise, counted by row and by column.
#[derive(Default)]
pub(super) struct Held {
    pub rows: HashMap<usize, usize>,
    pub columns: HashMap<Word, usize>,
}

pub(super) fn tune(name: &str, default: usize) -> usize {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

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
    let allowance = 2 + floor(states, cx.alphabet.len()) * tune("ALLOW", 6) / 100;
    let room = allowance.saturating_sub(held.rows.values().sum());
    // In a tiny field a prediction is often right by chance.
    let (field, one) = (space.field(), space.field().one());
    let tiny = std::iter::successors(Some(one.clone()), |sum| Some(field.add(sum, &one)))
        .take(7)
        .any(|sum| field.is_zero(&sum));
    let enough = if tiny { 10 } else { tune("ENOUGH", 3) };
    if room == 0 || batches >= tune("BATCHES", 3) {
        return Ok(Vec::new());
    }
    // A row's coordinates end in one zero for each of the latest columns that it predicted.
    let evidence = |row: usize| states - space.end(grid.block.coordinates(row)) + held.rows.get(&row).unwrap_or(&0);
    let mut rows: Vec<(usize, usize)> =
        (0..grid.rows.len()).filter(|&row| !grid.is_state(row)).map(|row| (evidence(row), row)).collect();
    rows.retain(|&(evidence, _)| evidence < enough);
    rows.sort_unstable();

    let stems = if states == 0 { &[Word::new()][..] } else { &grid.suffixes };
    let longer =
        stems.iter().flat_map(|suffix| cx.alphabet.symbols().map(move |symbol| [&[symbol], &suffix[..]].concat()));
    let mut columns = Vec::new();
    for suffix in [Word::new()].into_iter().chain(longer).filter(|suffix| !grid.is_column(suffix)) {
        let predicted = grid.block.rows_predicted(&grid.column(&suffix, cx)?, enough);
        let doubt = (predicted + held.columns.get(&suffix).map_or(0, |&count| count.min(enough)), suffix);
        let best = doubt.0 == 0 && (batches == 0 || tune("DIAG", 0) == 0);
        columns.push(doubt);
        if best {
            break;
        }
    }
    columns.sort_by_key(|(evidence, _)| *evidence);
    let spread = if batches == 0 || tune("DIAG", 0) == 0 {
        1
    } else {
        columns.iter().filter(|c| c.0 == columns[0].0).count().max(1)
    };
    for start in 0..columns.len() {
        let words = rows
            .iter()
            .enumerate()
            .map(|(i, &(_, row))| [&grid.rows[row][..], &columns[(start + i % spread) % columns.len()].1].concat());
        let batch: Vec<Word> = words.filter(|word| cx.facts.get(word).is_none()).take(room).collect();
        if !batch.is_empty() {
            return Ok(batch);
        }
    }
    Ok(Vec::new())
}
