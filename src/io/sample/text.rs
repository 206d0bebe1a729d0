//! Plain text: one word a line, or the terms of a sequence.

use super::hints::SampleHints;
use super::packed::{Holds, Packer};
use super::words::TERM_SYMBOL;
use crate::algebra::semiring::{Rational, Semiring};
use crate::error::Result;
use crate::io::reader::{Reader, Warning};
use crate::io::text::lines;

/// The lines that are words. A blank one is the empty word, unless only such lines follow it. Comments stand at the top.
fn word_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut after_comments = false;
    let is_preamble = move |(_, line): &(usize, &str)| {
        let is_comment = line.starts_with("# ") || line.starts_with("// ");
        after_comments |= is_comment;
        is_comment || after_comments && line.is_empty()
    };
    (1..).zip(text.trim_end_matches('\n').lines()).skip_while(is_preamble)
}

/// Gives the separator that it has used.
pub(super) fn read_text<'a>(text: &str, hints: &'a SampleHints, packer: &mut Packer) -> Result<&'a str> {
    let separator = hints.separator_of(word_lines(text).map(|(_, line)| line));
    for (number, line) in word_lines(text) {
        let word = if hints.separator.is_some() { line } else { line.trim() };
        packer.add_word(number, |packer| packer.add_text(word, separator))?;
    }
    Ok(separator)
}

/// For a text that was split by no separator of the user's, and whose first lines all have a comma or the like.
pub(super) fn doubt_about_cells(text: &str, hints: &SampleHints) -> Option<Warning> {
    const LINES_LOOKED_AT: usize = 5;
    let has_cells = lines(text).take(LINES_LOOKED_AT).all(|(_, line)| line.contains([',', ';', '\t']));
    let detail = "The lines seem to have cells, and no header with the usual names. If the file is a CSV, name its columns, \
                  as with --input-column. If each cell is a symbol, give the --separator.";
    (has_cells && hints.separator.is_none()).then(|| Warning::new("unread_cells", detail))
}

fn terms(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).flat_map(|(number, line)| {
        line.split([',', ';', ' ', '\t']).filter(|term| !term.is_empty()).map(move |term| (number, term))
    })
}

pub(super) fn has_terms(text: &str, reader: Reader) -> bool {
    const TERMS_LOOKED_AT: usize = 100;
    let is_number = |term: &str| reader.limits.number(term).is_ok() && Rational.parse(term).is_ok();
    let has_leading_zero = |term: &str| term.starts_with('0') && term[1..].starts_with(|c: char| c.is_ascii_digit());
    terms(text).take(TERMS_LOOKED_AT).all(|(_, term)| is_number(term) && !has_leading_zero(term))
}

/// The first term is the value of the empty word.
pub(super) fn read_terms(text: &str, packer: &mut Packer) -> Result<()> {
    for (length, (line, term)) in terms(text).enumerate() {
        packer.add_word(line, |packer| {
            (0..length).try_for_each(|_| packer.add_symbol(TERM_SYMBOL))?;
            packer.expect(Holds::Weights)?;
            packer.add_answer(term)
        })?;
    }
    Ok(())
}
