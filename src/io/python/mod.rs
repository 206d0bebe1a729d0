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

use crate::budget::Budget;
use crate::catalog::{Explanation, ModelKind, Spelling};
use crate::error::Result;
use notation::Notation;
use symbols::Keys;

pub(super) fn write(explanation: &Explanation, budget: Budget) -> Result<String> {
    let document = &explanation.simplest;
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
        let graph = inner.model.document(budget)?.graph;
        forms.extend(Keys::all(&graph).iter().filter_map(|keys| machine::of_inner(inner, &graph, &notation, keys)));
    }
    forms.extend(explanation.recurrence.as_ref().and_then(|recurrence| sequence::of_recurrence(recurrence, &notation)));
    forms.extend(explanation.closed_form.as_ref().and_then(|form| sequence::of_closed_form(form, &document.kind)));
    let is_letters = document.graph.alphabet.iter().all(|name| name.chars().count() == 1);
    if let Some(regex) = explanation.regex.as_ref().filter(|regex| regex.is_unambiguous && is_letters) {
        forms.push(machine::of_regex(&regex.text, &document.kind));
    }
    for form in &mut forms {
        form.map_result(|result| as_spelled(result, &document.kind));
    }
    Ok(forms.into_iter().map(|form| form.finish()).min_by_key(String::len).unwrap_or_default())
}

/// The expression that gives the black box's own answer for the weight that `result` has.
fn as_spelled(result: &str, kind: &ModelKind) -> String {
    match (kind.spelling(), kind.modulus()) {
        (Spelling::Signed, Some(modulus)) => format!("({result} + {half}) % {modulus} - {half}", half = modulus / 2),
        (Spelling::Truth, _) if result.contains(machine::MATCH) => format!("bool({})", machine::MATCH),
        (Spelling::Truth, _) if kind.machine().is_some() => format!("{result} == \"1\""),
        (Spelling::Truth, _) => format!("bool({result})"),
        _ => result.into(),
    }
}
