//! Writes a model as a Python module that defines `weight(word)`.
//!
//! Each form that the model has is written, and the shortest is taken. A symbol, an output or a state's name only ever
//! stands in a string literal, so none can become code.

mod counter;
mod frames;
mod machine;
mod matrices;
mod notation;
mod registers;
mod routine;
mod sequence;
mod source;
mod symbols;

use notation::Notation;
use source::Source;
use symbols::Keys;

use super::code;
use super::document::Document;
use crate::budget::Budget;
use crate::error::Result;
use crate::explain::Explanation;
use crate::model::word::ValueOrigin;
use crate::model::{ModelKind, Spelling};

pub(super) struct PythonModule {
    pub text: String,
    /// Whether it runs a machine, whose states then need explaining.
    pub has_states: bool,
}

pub(super) fn write(explanation: &Explanation, budget: Budget) -> Result<PythonModule> {
    if let Some(format) = &explanation.simplest.frame {
        return Ok(PythonModule { has_states: false, text: frames::write(format) });
    }
    let document = &Document::of(&explanation.simplest, budget)?;
    let alphabet = explanation.simplest.alphabet();
    let mut forms = forms(explanation, document, budget)?;
    for form in &mut forms {
        form.result = as_spelled(form, &explanation.simplest.kind);
    }
    if let Some(labels) = &document.labels {
        let parser = |keys| machine::of_labels(labels, &Keys { class_table: "PARSER_CLASSES", ..keys });
        let mut whole = shortest(Keys::all(&labels.graph, alphabet).into_iter().map(parser).collect());
        whole.absorb(shortest(forms), "number(word)");
        forms = vec![whole];
    }
    let source = shortest(forms);
    Ok(PythonModule { has_states: source.has_states, text: source.finish() })
}

fn shortest(forms: Vec<Source>) -> Source {
    forms
        .into_iter()
        .min_by_key(|form| form.clone().finish().len())
        .expect("every model has a table of its transitions")
}

/// Each way of writing the `document`, without its labels.
fn forms(explanation: &Explanation, document: &Document, budget: Budget) -> Result<Vec<Source>> {
    let alphabet = explanation.simplest.alphabet();
    let notation = Notation::of(&document.kind);
    let mut forms: Vec<Source> = code::routine(explanation, document).iter().map(routine::write).collect();
    if explanation.checksum.is_some() {
        return Ok(forms);
    }
    if document.kind.machine().is_some() {
        forms.extend(Keys::all(&document.graph, alphabet).iter().map(|keys| machine::of_machine(document, keys)));
    } else {
        forms.extend(Keys::by_value(alphabet).and_then(|keys| registers::write(document, &notation, &keys)));
        for keys in Keys::all(&document.graph, alphabet) {
            forms.extend(registers::write(document, &notation, &keys));
            forms.push(matrices::write(document, &notation, &keys));
        }
    }
    if let Some(inner) = &explanation.machine {
        let graph = Document::of(&inner.model, budget)?.graph;
        forms.extend(
            Keys::all(&graph, alphabet).iter().filter_map(|keys| machine::of_inner(inner, &graph, &notation, keys)),
        );
    }
    if let Some(found) = explanation.counter.as_ref().filter(|_| document.labels.is_none()) {
        let graph = Document::of(&found.machine.clone().into(), budget)?.graph;
        let initial = explanation.machine.as_ref().map(|inner| document.kind.print(&inner.initial)).unwrap_or_default();
        forms.extend(
            Keys::all(&graph, alphabet).iter().filter_map(|keys| counter::write(found, &initial, &notation, keys)),
        );
    }
    forms.extend(explanation.recurrence.as_ref().and_then(|recurrence| sequence::of_recurrence(recurrence, &notation)));
    forms.extend(explanation.closed_form.as_ref().and_then(|form| sequence::of_closed_form(form, &document.kind)));
    let is_letters = alphabet.is_letters();
    if let Some(regex) = explanation.regex.as_ref().filter(|regex| regex.is_unambiguous && is_letters) {
        let are_numbers = alphabet.values().is_some_and(|values| values.origin == ValueOrigin::Numbers);
        forms.push(machine::of_regex(&regex.text, &document.kind, are_numbers));
    }
    Ok(forms)
}

/// The expression that gives the black box's own answer for the weight that `source` returns.
fn as_spelled(source: &Source, kind: &ModelKind) -> String {
    let result = &source.result;
    let as_bytes = |length: u8, little_endian| {
        format!("({result}).to_bytes({length}, \"{}\")", if little_endian { "little" } else { "big" })
    };
    match (kind.form.spelling, kind.range()) {
        (Spelling::Signed, Some(range)) if kind.is_wide() => {
            format!("(({result}) + {half}) % {range} - {half}", half = &range / 2)
        }
        (Spelling::Signed, Some(range)) => format!("({result} + {half}) % {range} - {half}", half = &range / 2),
        (Spelling::Truth, _) if let Some(condition) = &source.condition => format!("bool({condition})"),
        (Spelling::Truth, _) if kind.machine().is_some() => format!("{result} == \"1\""),
        (Spelling::Truth, _) => format!("bool({result})"),
        (Spelling::Bytes { length, little_endian }, _) => as_bytes(length, little_endian),
        (Spelling::Hex { digits, prefix, uppercase, little_endian }, _) => {
            let hex = match little_endian {
                true => format!("{}.hex(){}", as_bytes(digits / 2, true), if uppercase { ".upper()" } else { "" }),
                false => format!("format({result}, \"0{digits}{}\")", if uppercase { 'X' } else { 'x' }),
            };
            if prefix { format!("\"0x\" + {hex}") } else { hex }
        }
        _ => result.into(),
    }
}
