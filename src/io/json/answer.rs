//! An answer in JSON: a `weight`, a Moore machine's or a DFA's `output`, or a Mealy machine's `outputs`.

use serde_json::{Value, json};

use super::parse::{Fields, Json, Parsed, invalid};
use super::values::{read_weight, read_word};
use crate::catalog::{Asking, Fact, ModelKind, join_outputs, split_outputs};
use crate::error::{Code, quote};
use crate::model::machine::MachineKind;
use crate::model::word::{Alphabet, Symbol};

/// Every field that may hold an answer.
pub(crate) const ANSWER_FIELDS: [&str; 3] = ["weight", "output", "outputs"];

/// The field that holds an answer of this `kind`.
pub(super) fn answer_field(kind: &ModelKind) -> &'static str {
    match kind.machine() {
        None => "weight",
        Some(MachineKind::Mealy) => "outputs",
        Some(_) => "output",
    }
}

/// The field that holds a list of them.
pub(super) fn answers_field(kind: &ModelKind) -> &'static str {
    if kind.machine().is_some() { "outputs" } else { "weights" }
}

pub(crate) fn answer_json(kind: &ModelKind, answer: &str) -> Value {
    if kind.is_mealy() { json!(split_outputs(MachineKind::Mealy, answer)) } else { json!(answer) }
}

/// An object with `answer` in its field, whose name gets `prefix` before it.
pub(crate) fn answer_entry(kind: &ModelKind, prefix: &str, answer: &str) -> Value {
    json!({format!("{prefix}{}", answer_field(kind)): answer_json(kind, answer)})
}

pub(super) fn read_output(json: Json, kind: &ModelKind) -> Parsed<String> {
    Ok(kind.weight(&json.scalar()?, json.reader.limits)?)
}

/// The answer to `word` among the `fields`, if there is one.
pub(crate) fn read_given_answer(
    fields: &Fields,
    kind: &ModelKind,
    alphabet: &Alphabet,
    word: &[Symbol],
) -> Parsed<Option<String>> {
    match kind.machine() {
        // The session may show the model `moore`, whose teachers send this field.
        None if kind.written().is_auto() && fields.has("output") => {
            fields.without(&["weight", "outputs"], "\"output\"")?;
            fields.optional("output", |json| read_weight(json, kind))
        }
        None => {
            fields.without(&["output", "outputs"], "a weighted automaton, whose answer is a \"weight\"")?;
            fields.optional("weight", |json| read_weight(json, kind))
        }
        Some(MachineKind::Mealy) => {
            fields
                .without(&["weight", "output"], "a Mealy machine, whose answer is \"outputs\", one for each symbol")?;
            fields.optional("outputs", |json| {
                let outputs = json.list(|output| read_output(output, kind))?;
                MachineKind::Mealy.check_answer(alphabet, word, &outputs)?;
                Ok(join_outputs(MachineKind::Mealy, &outputs))
            })
        }
        Some(_) if fields.has("output") => {
            fields.without(&["weight", "outputs"], "\"output\"")?;
            fields.optional("output", |json| read_output(json, kind))
        }
        Some(_) => {
            fields.without(&["outputs"], "a machine whose answer is one \"output\", after the whole word")?;
            fields.optional("weight", |json| read_output(json, kind))
        }
    }
}

pub(crate) fn read_facts(json: Json, kind: &ModelKind, alphabet: &Alphabet) -> Parsed<Vec<Fact>> {
    json.list(|fact| {
        let fields = fact.fields(&["word", "weight", "output", "outputs"])?;
        let word = fields.required("word", |json| read_word(json, alphabet))?;
        match read_given_answer(&fields, kind, alphabet, &word)? {
            Some(answer) => Ok((word, answer)),
            None => invalid(format!("the field \"{}\" is missing", answer_field(kind))),
        }
    })
}

/// As [`read_facts`], but an answer may be null, and may have a ticket.
pub(crate) fn read_askings(json: Json, kind: &ModelKind, alphabet: &Alphabet) -> Parsed<Vec<Asking>> {
    json.list(|asking| {
        let fields = asking.fields(&["word", "ticket", "weight", "output", "outputs"])?;
        let word = fields.required("word", |json| read_word(json, alphabet))?;
        let answer = read_given_answer(&fields, kind, alphabet, &word)?;
        if answer.is_none() && !ANSWER_FIELDS.iter().any(|name| fields.is_null(name)) {
            return invalid(format!("the field \"{}\" is missing", answer_field(kind)));
        }
        Ok(Asking { ticket: fields.optional("ticket", read_ticket)?, word, answer })
    })
}

fn read_ticket(json: Json) -> Parsed<u64> {
    let text = json.scalar()?;
    let ticket = text.parse().ok().filter(|ticket: &u64| ticket.to_string() == text);
    Ok(ticket.ok_or_else(|| Code::UnknownTicket.because(format!("there is no ticket {}", quote(&text))))?)
}
