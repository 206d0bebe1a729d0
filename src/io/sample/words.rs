//! A CSV file with one word a row, and perhaps its value.

use super::columns::RowKind;
use super::header::CsvTable;
use super::hints::SampleHints;
use super::packed::{Holds, Packer};
use super::records::CsvRow;
use crate::error::{Result, quote};
use crate::io::reader::malformed;

/// The one symbol of a sequence.
pub(super) const TERM_SYMBOL: &str = "a";
/// How the empty word may be written.
const EMPTY_WORDS: [&str; 2] = ["ε", "λ"];

pub(super) fn read_words(table: &CsvTable, hints: &SampleHints, packer: &mut Packer) -> Result<()> {
    let words = table.records().map_while(Result::ok).map(|mut row| row.cells.swap_remove(table.columns.input));
    let separator = hints.separator_of(words);
    let holds = if table.columns.has_labels { Holds::Labels } else { Holds::Weights };
    for row in table.records() {
        let CsvRow { line, cells } = row?;
        packer.add_word(line, |packer| {
            match cells[table.columns.input].as_str() {
                index if table.columns.rows == RowKind::Term => {
                    let length = index
                        .parse()
                        .map_err(|_| malformed(format!("expected the number of a term, not {}", quote(index))))?;
                    (0usize..length).try_for_each(|_| packer.add_symbol(TERM_SYMBOL))?;
                }
                word if EMPTY_WORDS.contains(&word) => {}
                word => packer.add_text(word, separator)?,
            }
            let Some(value) = table.columns.output.map(|column| &cells[column]).filter(|value| !value.is_empty())
            else {
                return Ok(());
            };
            packer.expect(holds)?;
            packer.add_answer(&with_decimal_point(value))
        })?;
    }
    Ok(())
}

/// Where a comma stands for the decimal point, a spreadsheet saves 0.5 as 0,5. With three digits after it, it may be
/// the comma of the thousands, so that is left as it is.
fn with_decimal_point(value: &str) -> String {
    let is_decimal = value.split_once(',').is_some_and(|(whole, part)| {
        let could_be_thousands = part.len() == 3 && whole.trim_start_matches('-') != "0";
        whole.parse::<i64>().is_ok() && part.parse::<u64>().is_ok() && !could_be_thousands
    });
    if is_decimal { value.replace(',', ".") } else { value.into() }
}
