//! `fast` over floats.
//!
//! S and E only grow, and each hypothesis takes from them afresh the block that complete pivoting
//! finds, so an early, ill-conditioned choice does no lasting harm. Pivots below the tolerance are
//! ignored. Only when a counterexample gives no new suffix is that threshold lowered, so states
//! come from errors that were seen and not from rounding.

use super::analysis::Split;
use super::strategy::{Context, Step, Strategy, Table, distinct};
use crate::Code;
use crate::automaton::{Automaton, Realized, Word, length_lex};
use crate::linear::Pivoting;
use crate::semiring::Real;

pub(super) struct Pivoted;

fn threshold(table: &Table, cx: &Context<Real>) -> f64 {
    cx.semiring.tolerance() / 8f64.powi(table.attempt as i32)
}

/// The words {ε} ∪ S ∪ S·A, and the pivoting of their rows.
fn pivot(table: &Table, cx: &Context<Real>) -> Step<(Vec<Word>, Pivoting)> {
    let mut words = distinct([cx.successors(&table.prefixes), table.prefixes.clone()].concat());
    words.sort_by(|a, b| length_lex(a, b));
    let mut pivoting = Pivoting::new(cx.rows(&words, &table.suffixes)?);
    while pivoting.step(words.len(), threshold(table, cx)) {
        cx.budget.check()?;
    }
    Ok((words, pivoting))
}

/// The hypothesis, and for each state its prefix and the size that its row is divided by.
fn build(table: &Table, cx: &Context<Real>) -> Step<(Automaton<Real>, Vec<Word>, Vec<f64>)> {
    let (words, pivoting) = pivot(table, cx)?;
    let (states, sizes): (Vec<Word>, Vec<f64>) =
        pivoting.pivots().iter().map(|&i| (words[i].clone(), pivoting.row_size(i))).unzip();
    let coordinates =
        |word: &Word| pivoting.coordinates(words.partition_point(|other| length_lex(other, word).is_lt()));
    let mut rows: Vec<Vec<f64>> = cx.successors(&states).iter().map(coordinates).collect();
    let initial = rows.remove(0);
    for (i, row) in rows.iter_mut().enumerate() {
        row.iter_mut().for_each(|x| *x /= sizes[i / cx.alphabet.len()]);
    }
    let finals = cx.weights(&states)?.iter().zip(&sizes).map(|(x, size)| x / size).collect();
    let automaton = Automaton::from_rows(*cx.semiring, cx.alphabet.clone(), initial, rows, finals);
    if !automaton.weights().all(|weight| weight.is_finite()) {
        return Err(Code::Precision
            .because("the weights span more orders of magnitude than 64-bit floats hold")
            .into());
    }
    Ok((automaton, states, sizes))
}

/// The suffix of `word` at which the hypothesis goes most wrong, found by following the larger half of the error.
fn worst_suffix(table: &Table, word: &Word, cx: &Context<Real>) -> Step<Word> {
    let (hypothesis, states, sizes) = build(table, cx)?;
    let split = Split::new(&hypothesis, &states, word, cx.budget)?;
    let mixed = |i| {
        split.mixed(i, |words| {
            Ok(cx.weights(words)?.iter().zip(split.support(i)).map(|(x, state)| x / sizes[state]).collect())
        })
    };
    let (mut before, mut after) = (mixed(0)?, mixed(word.len())?);
    if (cx.weight(word)? - before).abs() >= (before - after).abs() {
        return Ok(word.clone());
    }
    let start = split.bisect(0, word.len(), cx, |i| {
        let value = mixed(i)?;
        let later = (value - after).abs() >= (before - value).abs();
        *(if later { &mut before } else { &mut after }) = value;
        Ok(later)
    })?;
    Ok(word[start..].to_vec())
}

impl Strategy<Real> for Pivoted {
    fn close(&mut self, table: &mut Table, cx: &Context<Real>) -> Step<()> {
        if table.suffixes.is_empty() {
            table.suffixes.push(Word::new());
        }
        if let Some(word) = &table.counterexample {
            let suffix = worst_suffix(table, word, cx)?;
            if !table.suffixes.contains(&suffix) {
                cx.allow(table.suffixes.len() / 4)?;
                table.suffixes.push(suffix);
            } else if threshold(table, cx) > Pivoting::NOISE {
                table.attempt += 1;
            } else {
                let detail = format!(
                    "the error on {} is above the tolerance {:e}, and only rounding error is left to explain it. \
                     Start a session with these observations and a looser tolerance.",
                    cx.alphabet.show(word),
                    cx.semiring.tolerance()
                );
                return Err(Code::Precision.because(detail).into());
            }
            table.counterexample = None;
        }
        loop {
            let (words, pivoting) = pivot(table, cx)?;
            cx.allow(pivoting.pivots().len())?;
            let chosen = pivoting.pivots().iter().map(|&i| &words[i]);
            let new: Vec<Word> = chosen.filter(|word| !table.prefixes.contains(word)).cloned().collect();
            if new.is_empty() {
                return Ok(());
            }
            cx.allow(table.prefixes.len() / 8)?;
            table.prefixes.extend(new);
        }
    }

    fn hypothesis(&mut self, table: &Table, cx: &Context<Real>) -> Step<Realized<Real>> {
        Ok(Realized::Automaton(build(table, cx)?.0))
    }
}
