//! `fast` over floats that are exact to the tolerance.
//!
//! S and E only grow, and each hypothesis takes from them afresh the block that complete pivoting
//! finds, so an early, ill-conditioned choice does no lasting harm. Pivots below the tolerance are
//! ignored. Only when a counterexample gives no new suffix is that threshold lowered, so states
//! come from errors that were seen and not from rounding.

use crate::algebra::linear::Pivoting;
use crate::algebra::semiring::Real;
use crate::error::Code;
use crate::learn::active::context::{Context, Step};
use crate::learn::active::table::ObservationTable;
use crate::learn::active::weighted::counterexample::Decomposition;
use crate::model::weighted::Automaton;
use crate::model::word::{Word, distinct, length_lex, sort_words};

/// Each attempt divides the threshold by this.
const TIGHTENING: f64 = 8.0;
/// S and E hold more words than the block uses, and may hold this many for each state allowed.
const ROWS_A_STATE: usize = 8;
const COLUMNS_A_STATE: usize = 4;

pub(super) fn real(context: &Context) -> Real {
    *context.semiring().typed()
}

fn threshold(table: &ObservationTable, context: &Context) -> f64 {
    real(context).tolerance() / TIGHTENING.powi(table.attempt as i32)
}

/// The words {ε} ∪ S ∪ S·A, and the pivoting of their rows.
fn pivot(table: &ObservationTable, context: &Context) -> Step<(Vec<Word>, Pivoting)> {
    let mut words = distinct([context.successors(&table.prefixes), table.prefixes.clone()].concat());
    sort_words(&mut words);
    let mut pivoting = Pivoting::new(context.rows(&words, &table.suffixes)?);
    while pivoting.step(words.len(), threshold(table, context)) {
        context.budget.check()?;
    }
    Ok((words, pivoting))
}

/// The sizes of the pivots, from the largest down.
pub(super) fn pivot_sizes(table: &ObservationTable, context: &Context) -> Step<Vec<f64>> {
    let mut sizes = pivot(table, context)?.1.pivot_sizes().to_vec();
    sizes.sort_by(|a, b| b.total_cmp(a));
    Ok(sizes)
}

/// The hypothesis, and for each state its prefix and the size that its row is divided by.
fn build(table: &ObservationTable, context: &Context) -> Step<(Automaton<Real>, Vec<Word>, Vec<f64>)> {
    let (words, pivoting) = pivot(table, context)?;
    let (states, sizes): (Vec<Word>, Vec<f64>) =
        pivoting.pivots().iter().map(|&i| (words[i].clone(), pivoting.row_size(i))).unzip();
    let coordinates =
        |word: &Word| pivoting.coordinates(words.partition_point(|other| length_lex(other, word).is_lt()));
    let mut rows: Vec<Vec<f64>> = context.successors(&states).iter().map(coordinates).collect();
    let initial = rows.remove(0);
    for (i, row) in rows.iter_mut().enumerate() {
        for x in row.iter_mut() {
            *x /= sizes[i / context.alphabet.len()];
        }
    }
    let finals = context.weights::<f64>(&states)?.iter().zip(&sizes).map(|(x, size)| x / size).collect();
    let automaton = Automaton::from_rows(real(context), context.alphabet.clone(), initial, rows, finals);
    if !automaton.weights().all(|weight| weight.is_finite()) {
        return Err(Code::Precision
            .because("the weights span more orders of magnitude than 64-bit floats hold")
            .into());
    }
    Ok((automaton, states, sizes))
}

/// The suffix of `word` at which the hypothesis goes most wrong, found by following the larger half of the error.
fn worst_suffix(table: &ObservationTable, word: &Word, context: &Context) -> Step<Word> {
    let (hypothesis, states, sizes) = build(table, context)?;
    let split = Decomposition::new(&hypothesis, &states, word, context.budget)?;
    let mixed = |i| {
        split.mixed(i, |words| {
            Ok(context.weights::<f64>(words)?.iter().zip(split.support(i)).map(|(x, state)| x / sizes[state]).collect())
        })
    };
    let mut before = mixed(0)?;
    let mut after = mixed(word.len())?;
    if (context.weight::<f64>(word)? - before).abs() >= (before - after).abs() {
        return Ok(word.clone());
    }
    let start = split.bisect(0, word.len(), context, |i| {
        let value = mixed(i)?;
        let later = (value - after).abs() >= (before - value).abs();
        if later {
            before = value;
        } else {
            after = value;
        }
        Ok(later)
    })?;
    Ok(word[start..].to_vec())
}

pub(super) fn close(table: &mut ObservationTable, context: &Context) -> Step<()> {
    if table.suffixes.is_empty() {
        table.suffixes.push(Word::new());
    }
    if let Some(word) = &table.counterexample {
        let suffix = worst_suffix(table, word, context)?;
        if !table.suffixes.contains(&suffix) {
            context.allow(table.suffixes.len() / COLUMNS_A_STATE)?;
            table.suffixes.push(suffix);
        } else if threshold(table, context) > Pivoting::NOISE {
            table.attempt += 1;
        } else {
            let detail = format!(
                "the error on {} is above the tolerance {:e}, and only rounding error is left to explain it. \
                     Start a session with these observations and a looser tolerance.",
                context.alphabet.show(word),
                real(context).tolerance()
            );
            return Err(Code::Precision.because(detail).into());
        }
        table.counterexample = None;
    }
    loop {
        let (words, pivoting) = pivot(table, context)?;
        context.allow(pivoting.pivots().len())?;
        let chosen = pivoting.pivots().iter().map(|&i| &words[i]);
        let new: Vec<Word> = chosen.filter(|word| !table.prefixes.contains(word)).cloned().collect();
        if new.is_empty() {
            return Ok(());
        }
        context.allow(table.prefixes.len() / ROWS_A_STATE)?;
        table.prefixes.extend(new);
    }
}

pub(super) fn hypothesis(table: &ObservationTable, context: &Context) -> Step<Automaton<Real>> {
    Ok(build(table, context)?.0)
}
