//! An explanation, as text for a person and as JSON.

use serde_json::{Value, json};

use super::json::{merged, word_json, write_transitions};
use super::python;
use super::wording::{meaning_text, sequence_lines};
use crate::budget::Budget;
use crate::catalog::{Explanation, InnerMachine, Model};
use crate::error::Result;
use crate::explain::{Combine, Meaning};

/// Longer code, or a list of more states, is no explanation.
const MOST_LINES: usize = 24;
const MOST_CHARACTERS: usize = 1600;
const MOST_STATES: usize = 60;

pub(crate) fn explain(model: &Model, budget: Budget) -> Result<Value> {
    let explanation = model.explain(budget)?;
    let Explanation { recurrence, closed_form, regex, machine, .. } = &explanation;
    let code = Some(python::write(&explanation, budget)?)
        .filter(|code| code.lines().count() <= MOST_LINES && code.len() <= MOST_CHARACTERS);
    let (recurrence_line, closed_line) = sequence_lines(recurrence.as_ref(), closed_form.as_ref(), &model.kind);
    let mut paragraphs =
        vec![[closed_line.clone(), recurrence_line].into_iter().flatten().collect::<Vec<_>>().join("\n")];
    paragraphs.extend(regex.as_ref().map(|regex| format!("It accepts the words that match {}", regex.text)));
    paragraphs.extend(code.as_ref().map(|code| code.trim_end().to_owned()));
    // Code in registers needs no machine beside it, and a machine's own code needs the meaning of its states.
    let has_states = code.as_ref().is_none_or(|code| code.contains("MOVES = ")) && regex.is_none();
    let own = model.kind.machine().map(|_| Model::of(&explanation.simplest, budget)).transpose()?;
    if let Some(shown) = machine.as_ref().map(|inner| &inner.model).or(own.as_ref()).filter(|_| has_states) {
        paragraphs.extend(machine.as_ref().map(describe));
        paragraphs.push(state_lines(shown, budget)?);
    }
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    let is_found = !paragraphs.is_empty();
    let text = if is_found { paragraphs.join("\n\n") } else { nothing_short(model) };
    Ok(json!({
        "text": text,
        "short": is_found && text.lines().count() <= 2 * MOST_LINES && text.len() <= 2 * MOST_CHARACTERS,
        "python": code,
        "regex": regex.as_ref().map(|regex| &regex.text),
        "recurrence": recurrence.as_ref().map(|found| json!({"coefficients": found.coefficients, "initial": found.initial})),
        "closed_form": closed_line,
        "machine": machine.as_ref().map(|inner| machine_json(inner, budget)).transpose()?,
        "states": states_json(model, budget)?,
    }))
}

fn nothing_short(model: &Model) -> String {
    format!("Nothing short was found for these {} states: no formula, no code and no machine.", model.states())
}

fn describe(InnerMachine { combine, initial, model }: &InnerMachine) -> String {
    let weight = match combine {
        Combine::Sum if initial == "0" => "the sum of the outputs".into(),
        Combine::Sum => format!("{initial} plus the sum of the outputs"),
        Combine::Product if initial == "1" => "the product of the outputs".into(),
        Combine::Product => format!("{initial} times the product of the outputs"),
        Combine::Last => "the last output".into(),
    };
    let states = model.states();
    format!("A word's weight is {weight} of a Mealy machine with {states} state{}.", if states == 1 { "" } else { "s" })
}

fn state_lines(model: &Model, budget: Budget) -> Result<String> {
    if !(2..=MOST_STATES).contains(&model.states()) {
        return Ok(String::new());
    }
    let names = model.document(budget)?.graph.states;
    let line = |(name, meaning): (&String, &Meaning)| {
        format!("{}: {}", name.escape_debug(), meaning_text(meaning, model.alphabet()))
    };
    Ok(names.iter().zip(&model.meanings(budget)?).map(line).collect::<Vec<_>>().join("\n"))
}

fn states_json(model: &Model, budget: Budget) -> Result<Value> {
    let meanings = model.meanings(budget)?;
    if meanings.is_empty() {
        return Ok(Value::Null);
    }
    let word = |word: &[u32]| json!(word_json(model.alphabet(), word));
    let state = |(name, meaning): (String, Meaning)| {
        let told_by: Value = meaning.told_by.iter().map(|(suffix, _)| word(suffix)).collect();
        json!({"name": name, "reached_by": meaning.access.as_deref().map(word), "told_by": told_by})
    };
    Ok(model.document(budget)?.graph.states.into_iter().zip(meanings).map(state).collect())
}

fn machine_json(inner: &InnerMachine, budget: Budget) -> Result<Value> {
    let combine = match inner.combine {
        Combine::Sum => "sum",
        Combine::Product => "product",
        Combine::Last => "last",
    };
    let machine = serde_json::from_str(&write_transitions(&inner.model.document(budget)?)).unwrap_or_default();
    Ok(merged([json!({"combine": combine, "initial": inner.initial}), machine]))
}
