//! The kinds of model that could give the values of a table.

use std::collections::BTreeSet;

use super::rows::ValueRow;
use crate::error::Result;
use crate::model::ModelKind;
use crate::model::machine::MachineKind;

/// A decimal with more digits has been rounded.
const MOST_EXACT_DIGITS: usize = 9;
/// Values that stay below a modulus come close to it, and repeat: each about this number of times, or more.
const FEWEST_REPEATS: usize = 2;
/// A machine's labels are few. Each is in this number of rows, or more, where a count has a rare largest value.
pub(super) const ROWS_A_LABEL: usize = 4;

/// The likeliest first. Of two with the same number of states the earlier wins. Only labels get a machine.
pub(super) fn kinds_for(rows: &[ValueRow]) -> Result<Vec<ModelKind>> {
    let named = |name: &str| ModelKind::named(name).ok().filter(|kind| rows.iter().all(|row| row.answer(kind).is_ok()));
    let is_rounded = |row: &ValueRow| {
        row.text.contains('.') && row.text.trim_start_matches(['-', '0', '.']).len() > MOST_EXACT_DIGITS
    };
    let mut kinds = Vec::new();
    if rows.iter().any(is_rounded) {
        kinds.extend(named("real"));
    } else {
        kinds.extend(named("integer"));
        kinds.extend(named("rational"));
    }
    kinds.extend(moduli(rows).iter().filter_map(|modulus| named(&format!("mod:{modulus}"))));
    kinds.extend(["min-plus", "max-plus"].into_iter().filter_map(named));
    if kinds.is_empty() {
        check_for_a_stray_label(rows)?;
        kinds.push(named("dfa").unwrap_or_else(|| MachineKind::Moore.into()));
    }
    Ok(kinds)
}

/// Fails, and names its line, if a value is no number where nearly all are.
fn check_for_a_stray_label(rows: &[ValueRow]) -> Result<()> {
    let rational = ModelKind::named("rational")?;
    let mut errors = rows.iter().filter_map(|row| row.answer(&rational).err());
    match errors.next() {
        Some(first) if ROWS_A_LABEL * (1 + errors.count()) < rows.len() && !has_few_values(rows) => Err(first),
        _ => Ok(()),
    }
}

pub(super) fn has_few_values(rows: &[ValueRow]) -> bool {
    let mut values: Vec<&str> = rows.iter().map(|row| &*row.text).collect();
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).all(|same| same.len() >= ROWS_A_LABEL)
}

/// Above the largest value: the next prime and the next power of two, and the next number if the values repeat.
fn moduli(rows: &[ValueRow]) -> BTreeSet<u64> {
    let values: Option<BTreeSet<u32>> = rows.iter().map(|row| row.text.parse().ok()).collect();
    let Some(values) = values else { return BTreeSet::new() };
    let above = values.last().map_or(2, |&largest| u64::from(largest.max(1)) + 1);
    let prime = (above..).find(|&number| primal_check::miller_rabin(number));
    let next = (FEWEST_REPEATS * values.len() <= rows.len()).then_some(above);
    [prime, Some(above.next_power_of_two()), next].into_iter().flatten().collect()
}
