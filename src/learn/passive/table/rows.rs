//! The rows of a table: each word once, with its value as text.

use std::borrow::Cow;

use crate::error::{Code, Result, quote};
use crate::learn::passive::sample::Sample;
use crate::limits::Limits;
use crate::model::word::{Symbol, length_lex};
use crate::model::{Answer, ModelKind, commonest};

/// One row in so many is held out, and at least the second number.
const HELD_OUT: usize = 10;
const FEWEST_HELD_OUT: usize = 2;

pub(super) struct ValueRow<'a> {
    pub line: usize,
    pub word: &'a [Symbol],
    pub text: Cow<'a, str>,
}

impl ValueRow<'_> {
    pub fn answer(&self, kind: &ModelKind) -> Result<Answer> {
        kind.parse_within(&self.text, &Limits::DEFAULT).map_err(|error| error.at(format_args!("line {}", self.line)))
    }
}

/// The shortest words first. Of a word's different values it takes the commonest if they may be wrong, and else fails.
pub(super) fn distinct_rows(sample: &Sample, is_unreliable: bool) -> Result<Vec<ValueRow<'_>>> {
    if sample.kind().is_mealy() {
        return Err(Code::InvalidRequest
            .because("a table has one value for each word, and the sample has an output for each step"));
    }
    let mut rows = Vec::new();
    for entry in sample.words() {
        let text = entry.answer.and_then(|answer| sample.texts(answer).pop());
        rows.extend(text.map(|text| ValueRow { line: entry.line, word: entry.word, text }));
    }
    if rows.is_empty() {
        return Err(Code::InvalidRequest.because("a table needs a value for each word, and the sample has only words"));
    }
    rows.sort_by(|a, b| length_lex(a.word, b.word));
    let mut distinct = Vec::new();
    for same in rows.chunk_by(|a, b| a.word == b.word) {
        let first = &same[0];
        let text = match same.iter().find(|other| other.text != first.text) {
            None => first.text.clone(),
            Some(_) if is_unreliable => commonest(same.iter().map(|row| row.text.clone())).unwrap_or_default(),
            Some(other) => {
                return Err(Code::ConflictingAnswer.because(format!(
                    "line {} and line {} contradict each other: the word {} has the values {} and {}. If a few values \
                     are wrong, give --unreliable, or \"unreliable\": true, and they are outvoted.",
                    first.line,
                    other.line,
                    sample.alphabet().show(first.word),
                    quote(&first.text),
                    quote(&other.text)
                )));
            }
        };
        distinct.push(ValueRow { text, ..*first });
    }
    Ok(distinct)
}

/// Moves the rows that are held out to the end, and gives how many stay before them. They are drawn from the longest,
/// because the model is made from the shortest.
pub(super) fn hold_out(rows: &mut [ValueRow], seed: u64) -> Result<usize> {
    let held_out = (rows.len() / HELD_OUT).max(FEWEST_HELD_OUT);
    if rows.len() <= held_out {
        return Err(Code::TooFew.because("a table needs at least three different words, since two are held out"));
    }
    let kept = rows.len() - held_out;
    let shortest_drawn = rows[kept].word.len();
    let first_drawn = rows.partition_point(|row| row.word.len() < shortest_drawn);
    fastrand::Rng::with_seed(seed).shuffle(&mut rows[first_drawn..]);
    Ok(kept)
}
