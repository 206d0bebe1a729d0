//! The parts of the API's messages that depend on the kind of model. A session fills in the rest.

use hashbrown::HashSet;
use serde_json::{Value, json};

use super::parse::{Fields, Parsed, invalid};
use super::values::{SemiringJson, read_alphabet, read_kind, read_weight, with_tolerance};
use super::write::word_json;
use crate::catalog::{Difference, FAMILIES, Family, Kind, Model, Spec};
use crate::error::{Code, Result};
use crate::learner::Basis;
use crate::word::{Alphabet, Symbol, Word, WordMap, extended};

/// The fields of a new session that say what kind of model it learns.
pub(crate) const KIND_FIELDS: [&str; 2] = ["semiring", "tolerance"];
/// The field that holds an answer.
pub(crate) const ANSWER_FIELD: &str = "weight";
/// The most cells in one reply.
const MOST_CELLS: usize = 1_000_000;

/// What a new session learns: what its registered `target` is, or else what its fields name.
pub(crate) fn read_subject(fields: &Fields, target: Option<&Model>) -> Parsed<(Kind, Alphabet)> {
    match target {
        Some(model) => {
            fields.without(&["semiring", "alphabet"], "\"automaton\", which has its own")?;
            Ok((with_tolerance(model.kind.clone(), fields)?, model.alphabet().clone()))
        }
        None if fields.has("semiring") => Ok((read_kind(fields)?, fields.required("alphabet", read_alphabet)?)),
        None => invalid("give \"automaton\", or \"semiring\" and \"alphabet\""),
    }
}

/// The answer that may come with a counterexample.
pub(crate) fn read_answer(fields: &Fields, kind: &Kind) -> Parsed<Option<String>> {
    fields.optional(ANSWER_FIELD, |json| read_weight(json, kind))
}

/// [`KIND_FIELDS`], as a session shows them.
pub(crate) fn kind_fields(spec: &Spec) -> Value {
    json!({"semiring": SemiringJson(spec), "tolerance": spec.tolerance})
}

/// A registered model, as lists show it.
pub(crate) fn summary(id: &str, model: &Model) -> Value {
    json!({
        "id": id,
        "semiring": SemiringJson(model.kind.spec()),
        "alphabet": model.alphabet().names(),
        "state_count": model.states(),
    })
}

pub(crate) fn answers(answers: &[String]) -> Value {
    json!({"weights": answers})
}

pub(crate) fn fact(alphabet: &Alphabet, word: &[Symbol], answer: &str) -> Value {
    json!({"word": word_json(alphabet, word), "weight": answer})
}

pub(crate) fn correction(alphabet: &Alphabet, word: &[Symbol], answer: &str, old: &str) -> Value {
    json!({"word": word_json(alphabet, word), "weight": answer, "old_weight": old})
}

pub(crate) fn counterexample(alphabet: &Alphabet, word: &[Symbol], answer: &str, predicted: &str) -> Value {
    json!({"word": word_json(alphabet, word), "weight": answer, "hypothesis_weight": predicted})
}

/// The reply to an equivalence question about `target`.
pub(crate) fn comparison(target: &Model, difference: Option<&Difference>) -> Value {
    match difference {
        None => json!({"equivalent": true, "guarantee": target.guarantee()}),
        Some(difference) => json!({
            "equivalent": false,
            "counterexample": word_json(target.alphabet(), &difference.word),
            "weight": difference.answer,
            "hypothesis_weight": difference.other_answer,
            "guarantee": target.guarantee(),
        }),
    }
}

/// Every family of semirings, with what it promises.
pub(crate) fn semirings() -> Result<Value> {
    let mut items = FAMILIES.iter().map(describe).collect::<Result<Vec<_>>>()?;
    // A table is a finite semiring, as `boolean` is.
    let mut table = describe(&Family { name: "table", example: "boolean", weight: "1", aliases: &[] })?;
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

fn describe(family: &Family) -> Result<Value> {
    let promises = Kind::named(family.example)?.promises();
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

/// The observation table of `basis`, with rows for S and S·A. A weight that is not among the `facts` is null.
pub(crate) fn table(basis: &Basis, alphabet: &Alphabet, facts: &WordMap<Box<str>>, window: Window) -> Result<Value> {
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
    let spell = |words: &[Word]| words.iter().map(|word| json!(word_json(alphabet, word))).collect::<Value>();
    let row = |word: &Word| {
        let weights: Vec<_> = columns.iter().map(|suffix| facts.get(&[&word[..], suffix].concat())).collect();
        json!({"word": word_json(alphabet, word), "weights": weights})
    };
    let mut table = json!({"prefixes": spell(prefixes), "suffixes": spell(suffixes), "row_count": all.count()});
    table["rows"] = rows.iter().map(row).collect();
    Ok(table)
}
