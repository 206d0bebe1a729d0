//! An observation table as the API shows it.

use hashbrown::HashSet;
use serde_json::{Value, json};

use super::answer::{answer_json, answers_field};
use super::words::word_json;
use crate::error::{Code, Result};
use crate::learn::{Basis, Observations};
use crate::limits::Limits;
use crate::model::word::{Alphabet, Word, extended};

/// The most cells in one reply.
const MOST_CELLS: usize = 1_000_000;

/// A part of a table.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub first_row: usize,
    pub rows: usize,
    pub first_column: usize,
    pub columns: usize,
}

/// The table of `basis`, with rows for S and S·A. An answer that has not been observed is null.
/// A Mealy machine's cell has the outputs of its suffix alone.
pub(crate) fn table_json(
    basis: &Basis,
    alphabet: &Alphabet,
    observations: &Observations,
    window: Window,
    limits: &Limits,
) -> Result<Value> {
    let Basis { prefixes, suffixes } = basis;
    let kind = &observations.facts.kind;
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
    let mut shown = Vec::new();
    for prefix in &rows {
        let mut cells = Vec::new();
        for suffix in &columns {
            let answer = observations.best_answer(&[prefix, &suffix[..]].concat());
            bytes += answer.as_ref().map_or(0, |answer| kind.printed_bytes(answer));
            limits.reply("this part of the table", bytes)?;
            cells.push(answer.map(|answer| match kind.is_mealy() {
                true => json!(answer.labels()[prefix.len()..]),
                false => answer_json(kind, &answer),
            }));
        }
        shown.push(json!({"word": word_json(alphabet, prefix), answers_field(kind): cells}));
    }
    let spell = |words: &[Word]| words.iter().map(|word| json!(word_json(alphabet, word))).collect::<Value>();
    let mut table = json!({"prefixes": spell(prefixes), "suffixes": spell(suffixes), "row_count": all.count()});
    table["rows"] = shown.into();
    Ok(table)
}
