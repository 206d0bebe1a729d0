//! An explanation, as text for a person.

use super::python;
use super::wording::{checksum_lines, counter_line, frame_lines, meaning_text, sequence_lines};
use crate::budget::Budget;
use crate::error::Result;
use crate::explain::{Explanation, InnerMachine, Meaning, state_meanings};
use crate::model::weighted::Combine;
use crate::model::{Model, ModelKind};

/// Longer code, or a list of more states, is no explanation.
const MOST_LINES: usize = 24;
const MOST_CHARACTERS: usize = 1600;
const MOST_STATES: usize = 60;

/// What `wfalearn explain` prints: a formula, a regular expression, short Python code, or the meaning of each state.
pub fn explain(model: &Model) -> Result<String> {
    let budget = Budget::unlimited();
    Ok(Prose::of(model, &Explanation::of(model, budget)?, budget)?.text)
}

#[cfg_attr(not(feature = "server"), expect(dead_code, reason = "only the API shows the parts of the text"))]
pub(crate) struct Prose {
    pub text: String,
    /// Whether something was found, and fits on a screen.
    pub is_short: bool,
    pub code: Option<String>,
    pub closed_form: Option<String>,
}

impl Prose {
    pub fn of(model: &Model, explanation: &Explanation, budget: Budget) -> Result<Self> {
        let Explanation { simplest, regex, machine, counter, .. } = explanation;
        // Labels beside a number are two programs, and a table of all bytes fills a screen by itself.
        let screens = if model.kind.form.has_labels || model.alphabet().is_large() { 2 } else { 1 };
        let program = Some(python::write(explanation, budget)?)
            .filter(|program| model.frame.is_some() || fits(&program.text, screens));
        let (recurrence, closed_form) = sequence_lines(explanation);
        let mut paragraphs =
            vec![[closed_form.clone(), recurrence].into_iter().flatten().collect::<Vec<_>>().join("\n")];
        paragraphs
            .extend(model.frame.as_deref().map(frame_lines).or(explanation.checksum.as_ref().map(checksum_lines)));
        paragraphs.extend(counter.as_ref().map(|counter| counter_line(counter, model.alphabet())));
        paragraphs.extend(regex.as_ref().map(|regex| format!("It accepts the words that match {}", regex.text)));
        paragraphs.extend(program.as_ref().map(|program| program.text.trim_end().to_owned()));
        // Code in registers needs no machine beside it, and a machine's own code needs the meaning of its states.
        let has_states = program.as_ref().is_none_or(|program| program.has_states) && regex.is_none();
        let own = simplest.kind.machine().map(|_| simplest);
        if let Some(shown) = machine.as_ref().map(|inner| &inner.model).or(own).filter(|_| has_states) {
            paragraphs.extend(machine.as_ref().map(|inner| describe(inner, &model.kind)));
            paragraphs.push(state_lines(shown, budget)?);
        }
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        let is_found = !paragraphs.is_empty();
        let text = if is_found { paragraphs.join("\n\n") } else { nothing_short(model) };
        Ok(Self { is_short: is_found && fits(&text, 2), text, code: program.map(|program| program.text), closed_form })
    }
}

fn fits(text: &str, screens: usize) -> bool {
    text.lines().count() <= screens * MOST_LINES && text.len() <= screens * MOST_CHARACTERS
}

fn nothing_short(model: &Model) -> String {
    format!("Nothing short was found for these {} states: no formula, no code and no machine.", model.states())
}

fn describe(InnerMachine { combine, initial, model }: &InnerMachine, kind: &ModelKind) -> String {
    let weight = match (combine, kind.print(initial).as_str()) {
        (Combine::Sum, "0") => "the sum of the outputs".into(),
        (Combine::Sum, initial) => format!("{initial} plus the sum of the outputs"),
        (Combine::Product, "1") => "the product of the outputs".into(),
        (Combine::Product, initial) => format!("{initial} times the product of the outputs"),
        (Combine::Last, _) => "the last output".into(),
    };
    let states = model.states();
    format!("A word's weight is {weight} of a Mealy machine with {states} state{}.", if states == 1 { "" } else { "s" })
}

fn state_lines(model: &Model, budget: Budget) -> Result<String> {
    if !(2..=MOST_STATES).contains(&model.states()) {
        return Ok(String::new());
    }
    let line = |(name, meaning): (&String, &Meaning)| {
        format!("{}: {}", name.escape_debug(), meaning_text(meaning, model.alphabet()))
    };
    Ok(model.state_names().iter().zip(&state_meanings(model, budget)?).map(line).collect::<Vec<_>>().join("\n"))
}
