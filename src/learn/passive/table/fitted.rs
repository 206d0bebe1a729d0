//! Tries each kind of model on a table, and holds the smallest against the rows that were held out.

use std::cell::OnceCell;

use hashbrown::HashMap;

use super::kinds::kinds_for;
use super::methods::{TableFit, is_right};
use super::rows::{ValueRow, distinct_rows, hold_out};
use crate::budget::Budget;
use crate::error::{Code, Result, counted};
use crate::learn::passive::report::{FitOptions, FittedModel, HeldOut};
use crate::learn::passive::sample::Sample;
use crate::model::{Model, ModelKind};

const DEFAULT_MOST_STATES: usize = 256;
/// Below this number of bits, the held-out rows may have been right by chance.
const CONVINCING_BITS: f64 = 10.0;

/// The smallest automaton of this `kind` that is found for the words and values of `sample`, and that is also right on
/// rows that were held out. With `auto` it tries each kind that could give the values.
pub fn fit_table(sample: &Sample, kind: &ModelKind, options: &FitOptions, budget: Budget) -> Result<FittedModel> {
    if kind.is_mealy() || !kind.is_simple() {
        return Err(Code::Unsupported.because("a table has one value for each word"));
    }
    let mut rows = distinct_rows(sample, options.unreliable)?;
    let kept = hold_out(&mut rows, options.seed)?;
    let (training, held_out) = rows.split_at(kept);
    let kinds = if kind.is_auto() { kinds_for(&rows)? } else { vec![kind.clone()] };
    let mut best: Option<Model> = None;
    let mut refuted: Option<Model> = None;
    let mut stopped = None;
    let machine = &OnceCell::new();
    for kind in &kinds {
        let most_states = options.states.unwrap_or(DEFAULT_MOST_STATES);
        let most_states = best.as_ref().map_or(most_states, |best| most_states.min(worth_a_change(best, kind)));
        let fit = TableFit {
            rows: training,
            alphabet: sample.alphabet(),
            most_states,
            seed: options.seed,
            budget,
            is_brief: best.is_some(),
            machine,
        };
        match fit.as_kind(kind) {
            Ok(Some(model)) if is_right(&model, held_out, budget)? => best = Some(model),
            Ok(model) => refuted = refuted.or(model),
            Err(error) if best.is_some() => stopped = Some(error),
            Err(error) => return Err(error),
        }
    }
    let Some(model) = best else {
        return Err(Code::NoFit.because(describe_failure(&kinds, refuted.as_ref())));
    };
    let shown = format!(
        "It is over {}. It was made from {}, and is right on those and on {} that were held out.",
        model.kind.name(),
        counted(kept as u64, "row"),
        held_out.len()
    );
    let weak =
        ("weak_evidence", "The held-out rows are few, or have common values, and may be right by chance.".into());
    let warnings = (bits_confirmed(training, held_out) < CONVINCING_BITS).then_some(weak).into_iter().collect();
    let held_out = HeldOut { words: held_out.len(), predicted: Some(held_out.len()), ..HeldOut::default() };
    Ok(FittedModel { model, held_out, shown, warnings, stopped })
}

/// The most states with which a model of this `kind` is better than `best`.
fn worth_a_change(best: &Model, kind: &ModelKind) -> usize {
    // A plain sum is a cost too, and only saves the state that holds the total.
    best.states().saturating_sub(if kind.is_tropical() { 2 } else { 1 })
}

/// How surprising the held-out values are to someone who knows only how common each value is.
fn bits_confirmed(training: &[ValueRow], held_out: &[ValueRow]) -> f64 {
    const BITS_OF_A_NEW_VALUE: f64 = 8.0;
    let mut counts: HashMap<&str, f64> = HashMap::new();
    for row in training {
        *counts.entry(&row.text).or_default() += 1.0;
    }
    let bits = |row: &ValueRow| {
        counts.get(&*row.text).map_or(BITS_OF_A_NEW_VALUE, |count| (training.len() as f64 / count).log2())
    };
    held_out.iter().map(bits).sum()
}

fn describe_failure(kinds: &[ModelKind], refuted: Option<&Model>) -> String {
    let names: Vec<&str> = kinds.iter().map(ModelKind::name).collect();
    let cause = match refuted {
        Some(model) => format!(
            "a model of {} over {} fits most rows, and is wrong on those that were held out",
            counted(model.states() as u64, "state"),
            model.kind.name()
        ),
        None => format!("no automaton was found over {}", names.join(", ")),
    };
    cause + ". Give more rows, and above all the short words: n states need about every word of up to 2n - 1 symbols"
}
