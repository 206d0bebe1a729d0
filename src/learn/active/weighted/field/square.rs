//! Finds many pivots at once, in a small square of probes.
//!
//! The table of a large generic target mispredicts nearly everything. Then any few rows and columns extend the block
//! together, and the work of adding them is matrix products. The square is small, so at the end little of it is wasted.

use super::factored::{Attempt, FactoredTable, Pivot};
use crate::algebra::linear::{Echelon, Space};
use crate::algebra::semiring::{Ring, Semiring};
use crate::learn::active::context::Context;
use crate::model::word::{Symbol, Word};

/// A smaller table grows one state at a time.
const FEWEST_STATES: usize = 32;
/// The side of the square is this part of the states, and at most the second number.
const STATES_A_PIVOT: usize = 6;
const MOST_PIVOTS: usize = 32;

/// How many states may be added together to a table that has these `states`.
pub(super) fn side(states: usize) -> usize {
    if states < FEWEST_STATES { 1 } else { MOST_PIVOTS.min(states / STATES_A_PIVOT) }
}

/// In an order in which they could be added one by one. There are none unless the table is large and dense.
pub(super) fn pivots_in_square<K: Space>(factored: &FactoredTable<K>, context: &Context) -> Attempt<Vec<Pivot>> {
    let space = factored.space();
    let field = space.field();
    let states = factored.block.rank();
    let side = side(states);
    let frontier = || (0..factored.rows.len()).filter(|&row| !factored.is_state(row));
    if side == 1 || factored.is_tiny || frontier().any(|row| space.end(factored.block.coordinates(row)) < states) {
        return Ok(Vec::new());
    }
    let rows: Vec<usize> = frontier().take(side).collect();
    let stems: Vec<&[Symbol]> = factored.suffixes.iter().map(Vec::as_slice).collect();
    let suffixes: Vec<Word> = factored.next_columns(&stems).take(side).collect();
    let word = |row: usize, suffix: &Word| [&factored.rows[row][..], suffix].concat();
    let words: Vec<Word> = rows.iter().flat_map(|&row| suffixes.iter().map(move |suffix| word(row, suffix))).collect();
    if words.is_empty() || !words.iter().all(|word| context.can_ask(word)) {
        return Ok(Vec::new());
    }
    let values = factored.images(&context.weights(&words)?)?;
    let columns = suffixes.iter().map(|suffix| factored.column(suffix, context)).collect::<Attempt<Vec<_>>>()?;
    let mut echelon = Echelon::new(space.clone(), suffixes.len());
    let mut pivots = Vec::new();
    for (&row, values) in rows.iter().zip(values.chunks(suffixes.len())) {
        let residual = |(value, column)| field.sub(value, &space.dot(factored.block.coordinates(row), column));
        let residuals = values.iter().zip(&columns).map(residual).enumerate();
        if let Some(column) = echelon.insert(residuals.filter(|(_, x)| !field.is_zero(x)).collect(), context.budget)? {
            pivots.push((row, suffixes[column].clone()));
        }
    }
    Ok(pivots)
}
