//! Writes a model as a Python module that defines `weight(word)`.
//!
//! Each form that the model has is written, and the shortest is taken. A symbol, an output or a state's name only ever
//! stands in a string literal, so none can become code.

mod machine;
mod matrices;
mod notation;
mod registers;
mod sequence;
mod source;
mod symbols;

use notation::Notation;
use source::Source;
use symbols::Keys;

use super::document::Document;
use crate::budget::Budget;
use crate::error::Result;
use crate::explain::Explanation;
use crate::model::{ModelKind, Spelling};

pub(super) struct PythonModule {
    pub text: String,
    /// Whether it runs a machine, whose states then need explaining.
    pub has_states: bool,
}

pub(super) fn write(explanation: &Explanation, budget: Budget) -> Result<PythonModule> {
    let document = &Document::of(&explanation.simplest, budget)?;
    let notation = Notation::of(&document.kind);
    let mut forms = Vec::new();
    if document.kind.machine().is_some() {
        forms.extend(Keys::all(&document.graph).iter().map(|keys| machine::of_machine(document, keys)));
    } else {
        for keys in Keys::all(&document.graph) {
            forms.extend(registers::write(&document.graph, &notation, &keys));
            forms.push(matrices::write(&document.graph, &notation, &keys));
        }
    }
    if let Some(inner) = &explanation.machine {
        let graph = Document::of(&inner.model, budget)?.graph;
        forms.extend(Keys::all(&graph).iter().filter_map(|keys| machine::of_inner(inner, &graph, &notation, keys)));
    }
    forms.extend(explanation.recurrence.as_ref().and_then(|recurrence| sequence::of_recurrence(recurrence, &notation)));
    forms.extend(explanation.closed_form.as_ref().and_then(|form| sequence::of_closed_form(form, &document.kind)));
    let is_letters = document.graph.alphabet.iter().all(|name| name.chars().count() == 1);
    if let Some(regex) = explanation.regex.as_ref().filter(|regex| regex.is_unambiguous && is_letters) {
        forms.push(machine::of_regex(&regex.text, &document.kind));
    }
    let spelling = explanation.simplest.kind.spelling;
    let modules = forms.into_iter().map(|mut form| {
        form.result = as_spelled(&form, spelling, &document.kind);
        PythonModule { has_states: form.has_states, text: form.finish() }
    });
    Ok(modules.min_by_key(|module| module.text.len()).expect("every model has a table of its transitions"))
}

/// The expression that gives the black box's own answer for the weight that `source` returns.
fn as_spelled(source: &Source, spelling: Spelling, kind: &ModelKind) -> String {
    let result = &source.result;
    match (spelling, kind.modulus()) {
        (Spelling::Signed, Some(modulus)) => format!("({result} + {half}) % {modulus} - {half}", half = modulus / 2),
        (Spelling::Truth, _) if let Some(condition) = source.condition => format!("bool({condition})"),
        (Spelling::Truth, _) if kind.machine().is_some() => format!("{result} == \"1\""),
        (Spelling::Truth, _) => format!("bool({result})"),
        _ => result.into(),
    }
}
