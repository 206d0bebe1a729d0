//! An explanation as the API shows it.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::words::{merged, word_json};
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::explain::{Checksum, Counter, Explanation, InnerMachine, Meaning, state_meanings};
use crate::io::json::machine_json;
use crate::io::{Document, Output, Prose, Reader};
use crate::model::checksum::{CheckFunction, FrameCheck, FrameFormat};
use crate::model::weighted::{Combine, Recurrence};
use crate::model::word::{Alphabet, Symbol};
use crate::model::{Answer, Model, ModelKind};

#[derive(Serialize, Deserialize)]
pub(crate) struct ExplanationView {
    pub text: String,
    /// Whether something was found, and fits on a screen.
    pub short: bool,
    python: Option<String>,
    regex: Option<String>,
    recurrence: Option<Value>,
    closed_form: Option<String>,
    machine: Option<Value>,
    states: Option<Value>,
    checksum: Option<Value>,
    counter: Option<Value>,
}

impl ExplanationView {
    pub fn of(model: &Model, budget: Budget) -> Result<Self> {
        let explanation = Explanation::of(model, budget)?;
        let Prose { text, is_short, code, closed_form } = Prose::of(model, &explanation, budget)?;
        let print = |weights: &[Answer]| weights.iter().map(|weight| model.kind.print(weight)).collect::<Vec<_>>();
        let recurrence = |found: Recurrence<Answer>| json!({"coefficients": print(&found.coefficients), "initial": print(&found.initial)});
        Ok(Self {
            text,
            short: is_short,
            python: code,
            regex: explanation.regex.map(|regex| regex.text),
            recurrence: explanation.recurrence.map(recurrence),
            closed_form,
            machine: explanation.machine.map(|inner| inner_machine_json(&inner, &model.kind, budget)).transpose()?,
            states: states_json(model, budget)?,
            checksum: model.frame.as_deref().map(frame_json).or(explanation.checksum.as_ref().map(checksum_json)),
            counter: explanation.counter.as_ref().map(|counter| counter_json(counter, model.alphabet())),
        })
    }
}

fn counter_json(Counter { before, factor, limit, .. }: &Counter, alphabet: &Alphabet) -> Value {
    json!({"before": word_json(alphabet, before), "factor": word_json(alphabet, factor), "limit": limit})
}

fn function_json(function: &CheckFunction) -> Value {
    let mut checksum = merged([json!(function), json!({"name": function.name()})]);
    for (name, value) in function.parameters() {
        checksum[name] = json!(value);
    }
    checksum
}

/// The first check, with the other as its `second`.
fn frame_json(format: &FrameFormat) -> Value {
    let check_json = |check: &FrameCheck| merged([json!(check), function_json(&check.function)]);
    let mut checksum = check_json(&format.checks[0]);
    if let Some(second) = format.checks.get(1) {
        checksum["second"] = check_json(second);
    }
    checksum
}

fn checksum_json(Checksum { crc, is_swapped, replacements, .. }: &Checksum) -> Value {
    let mut checksum = function_json(&CheckFunction::Crc(*crc));
    if *is_swapped {
        checksum["swapped"] = true.into();
    }
    if !replacements.is_empty() {
        checksum["replacements"] = replacements.iter().map(|(byte, bytes)| (byte.to_string(), json!(bytes))).collect();
    }
    checksum
}

fn inner_machine_json(inner: &InnerMachine, kind: &ModelKind, budget: Budget) -> Result<Value> {
    let combine = match inner.combine {
        Combine::Sum => "sum",
        Combine::Product => "product",
        Combine::Last => "last",
    };
    let machine = json!(machine_json(&Document::of(&inner.model, budget)?));
    Ok(merged([json!({"combine": combine, "initial": kind.print(&inner.initial)}), machine]))
}

fn states_json(model: &Model, budget: Budget) -> Result<Option<Value>> {
    let meanings = state_meanings(model, budget)?;
    let word = |word: &[Symbol]| json!(word_json(model.alphabet(), word));
    let state = |(name, meaning): (String, &Meaning)| {
        let told_by: Value = meaning.told_by.iter().map(|(suffix, _)| word(suffix)).collect();
        json!({"name": name, "reached_by": meaning.access.as_deref().map(word), "told_by": told_by})
    };
    Ok((!meanings.is_empty()).then(|| model.state_names().into_iter().zip(&meanings).map(state).collect()))
}

/// The Mealy machine inside `model`, as a file.
pub(crate) fn write_inner_machine(model: &Model, output: Output, reader: Reader) -> Result<String> {
    let Some(inner) = Explanation::of(model, reader.budget)?.machine else {
        let detail = "no machine was found whose outputs, added up, multiplied or the last of them, give the weights";
        return Err(Code::Unsupported.because(detail));
    };
    output.write(&inner.model, reader)
}
