//! The parts of the API's messages that depend on the kind of model. A session fills in the rest.

use hashbrown::HashSet;
use serde_json::{Value, json};

use super::answer::{answer_entry, answer_field, answer_json, answers_field};
use super::parse::{Fields, Json, Parsed, invalid};
use super::values::{SemiringJson, read_alphabet, read_kind, with_tolerance};
use super::write::{merged, word_json};
use crate::catalog::{Difference, FAMILIES, Facts, KindName, Model, ModelKind, ModelType, SemiringFamily};
use crate::error::{Code, Result};
use crate::io::reader::Warning;
use crate::learn::Basis;
use crate::limits::Limits;
use crate::model::word::{Alphabet, Symbol, Word, extended};

/// The fields of a new session that say what kind of model it learns.
pub(crate) const KIND_FIELDS: [&str; 3] = ["model", "semiring", "tolerance"];

/// The most cells in one reply.
const MOST_CELLS: usize = 1_000_000;

/// What a new session learns: what its registered `target` is, or else what its fields name.
pub(crate) fn read_subject(fields: &Fields, target: Option<&Model>) -> Parsed<(ModelKind, Alphabet)> {
    let named: Option<ModelType> = fields.optional("model", Json::variant)?;
    if let Some(target) = target {
        fields.without(&["semiring", "alphabet"], "\"automaton\", which has its own")?;
        if let Some(model) = named.filter(|&model| model != target.kind.model()) {
            return invalid(format!(
                "the automaton's model is {}, and not {}",
                target.kind.model().name(),
                model.name()
            ));
        }
        return Ok((with_tolerance(target.kind.clone(), fields)?, target.alphabet().clone()));
    }
    let kind = match named.unwrap_or_default() {
        ModelType::Weighted if fields.has("semiring") => read_kind(fields)?,
        ModelType::Weighted => {
            return invalid(
                "give \"automaton\", or \"semiring\" and \"alphabet\", or a machine's \"model\" and \"alphabet\"",
            );
        }
        machine => {
            fields.without(&["semiring", "tolerance"], "a machine, whose outputs are text")?;
            ModelKind::named(machine.name())?
        }
    };
    Ok((kind, fields.required("alphabet", read_alphabet)?))
}

/// [`KIND_FIELDS`], as a session shows them.
pub(crate) fn kind_fields(written: &KindName) -> Value {
    json!({"model": written.model(), "semiring": SemiringJson(written), "tolerance": written.tolerance})
}

/// A registered model, as lists show it.
pub(crate) fn summary(id: &str, model: &Model, warnings: &[Warning]) -> Value {
    json!({
        "id": id,
        "model": model.kind.model(),
        "semiring": SemiringJson(model.kind.written()),
        "alphabet": model.alphabet().names(),
        "state_count": model.states(),
        "warnings": warnings,
    })
}

pub(crate) fn answers(kind: &ModelKind, answers: &[String]) -> Value {
    json!({answers_field(kind): answers.iter().map(|answer| answer_json(kind, answer)).collect::<Value>()})
}

pub(crate) fn fact(kind: &ModelKind, alphabet: &Alphabet, word: &[Symbol], answer: &str) -> Value {
    merged([json!({"word": word_json(alphabet, word)}), answer_entry(kind, "", answer)])
}

/// A fact, with all the `answers` that its word has had.
pub(crate) fn dispute(kind: &ModelKind, alphabet: &Alphabet, word: &[Symbol], answer: &str, answers: &[&str]) -> Value {
    let answers: Value = answers.iter().map(|answer| answer_json(kind, answer)).collect();
    merged([fact(kind, alphabet, word, answer), json!({"answers": answers})])
}

/// A `word` that the black box cannot answer.
pub(crate) fn refusal(kind: &ModelKind, word: impl serde::Serialize) -> Value {
    json!({"word": word, answer_field(kind): null})
}

pub(crate) fn correction(kind: &ModelKind, alphabet: &Alphabet, word: &[Symbol], answer: &str, old: &str) -> Value {
    merged([fact(kind, alphabet, word, answer), answer_entry(kind, "old_", old)])
}

pub(crate) fn counterexample(
    kind: &ModelKind,
    alphabet: &Alphabet,
    word: &[Symbol],
    answer: &str,
    predicted: &str,
) -> Value {
    merged([fact(kind, alphabet, word, answer), answer_entry(kind, "hypothesis_", predicted)])
}

/// The reply to an equivalence question about `target`.
pub(crate) fn comparison(target: &Model, difference: Option<&Difference>) -> Value {
    match difference {
        None => json!({"equivalent": true, "guarantee": target.guarantee()}),
        Some(Difference { word, answer, other_answer }) => merged([
            json!({"equivalent": false, "counterexample": word_json(target.alphabet(), word)}),
            answer_entry(&target.kind, "", answer),
            answer_entry(&target.kind, "hypothesis_", other_answer),
            json!({"guarantee": target.guarantee()}),
        ]),
    }
}

/// Every family of semirings, with what it promises.
pub(crate) fn semirings() -> Result<Value> {
    let mut items = FAMILIES.iter().map(describe).collect::<Result<Vec<_>>>()?;
    // A table is a finite semiring, as `boolean` is.
    let mut table = describe(&SemiringFamily { name: "table", example: "boolean", weight: "1", aliases: &[] })?;
    table["example"] = json!({
        "elements": ["0", "1"],
        "zero": "0",
        "one": "1",
        "add": [["0", "1"], ["1", "1"]],
        "mul": [["0", "0"], ["0", "1"]],
    });
    items.push(table);
    Ok(json!({"items": items, "next": null}))
}

fn describe(family: &SemiringFamily) -> Result<Value> {
    let promises = ModelKind::named(family.example)?.promises();
    Ok(json!({
        "name": family.name,
        "example": family.example,
        "weight": family.weight,
        "aliases": family.aliases,
        "termination": promises.termination,
        "minimality": promises.minimality,
        "exact_equivalence": promises.exact_equivalence,
        "exhaustive": promises.exhaustive,
    }))
}

/// A part of a table.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub first_row: usize,
    pub rows: usize,
    pub first_column: usize,
    pub columns: usize,
}

/// The observation table of `basis`, with rows for S and S·A. An answer that is not among the `facts` is null.
/// A Mealy machine's cell has the outputs of its suffix alone.
pub(crate) fn table(
    basis: &Basis,
    kind: &ModelKind,
    alphabet: &Alphabet,
    facts: &Facts,
    window: Window,
    limits: &Limits,
) -> Result<Value> {
    let Basis { prefixes, suffixes } = basis;
    let upper: HashSet<&Word> = prefixes.iter().collect();
    let lower = prefixes.iter().flat_map(|prefix| alphabet.symbols().map(|symbol| extended(prefix, symbol)));
    let all = prefixes.iter().cloned().chain(lower.filter(|word| !upper.contains(word)));
    let rows: Vec<Word> = all.clone().skip(window.first_row).take(window.rows).take(MOST_CELLS + 1).collect();
    let columns: Vec<&Word> = suffixes.iter().skip(window.first_column).take(window.columns).collect();
    if rows.len() * columns.len() > MOST_CELLS {
        let detail =
            format!("the table has more than {MOST_CELLS} cells; ask for a part with row, rows, column and columns");
        return Err(Code::LimitExceeded.because(detail));
    }
    let mut bytes: usize = prefixes.iter().chain(suffixes).chain(&rows).map(|word| alphabet.spelled_bytes(word)).sum();
    limits.reply("the table", bytes)?;
    for row in &rows {
        bytes +=
            columns.iter().filter_map(|suffix| Some(facts.get(&[row, &suffix[..]].concat())?.len())).sum::<usize>();
        limits.reply("this part of the table", bytes)?;
    }
    let spell = |words: &[Word]| words.iter().map(|word| json!(word_json(alphabet, word))).collect::<Value>();
    let cell = |prefix: &[Symbol], suffix: &[Symbol]| {
        let mut answer = answer_json(kind, &facts.get(&[prefix, suffix].concat())?);
        if let Value::Array(outputs) = &mut answer {
            outputs.drain(..prefix.len());
        }
        Some(answer)
    };
    let row = |word: &Word| {
        let cells: Vec<_> = columns.iter().map(|suffix| cell(word, suffix)).collect();
        json!({"word": word_json(alphabet, word), answers_field(kind): cells})
    };
    let mut table = json!({"prefixes": spell(prefixes), "suffixes": spell(suffixes), "row_count": all.count()});
    table["rows"] = rows.iter().map(row).collect();
    Ok(table)
}
