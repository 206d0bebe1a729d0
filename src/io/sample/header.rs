//! Finds the header of a CSV file, and gives the rows below it.

use super::columns::{CsvColumns, RowKind, names_words, plain};
use super::hints::SampleHints;
use super::records::{CsvRow, CsvRows};
use crate::error::{Code, Error, Result, counted, quote, suggest};
use crate::io::reader::{malformed, on_line};

/// A title may take this number of lines.
const LINES_LOOKED_AT: usize = 20;
const LONGEST_HEADER: usize = 1 << 16;
const DELIMITERS: [u8; 4] = *b",;\t|";

pub(super) struct CsvTable<'a> {
    /// What follows the header, from this line on.
    body: &'a str,
    line: usize,
    delimiter: u8,
    /// There are none without a header.
    pub names: Vec<String>,
    pub columns: CsvColumns,
}

impl<'a> CsvTable<'a> {
    /// Fails if `hints` name a column that no header has.
    pub fn find(text: &'a str, hints: &SampleHints) -> Result<Option<Self>> {
        let mut start = 0;
        let mut widest: Vec<String> = Vec::new();
        for (line, header) in (1..).zip(text.split_inclusive('\n')).take(LINES_LOOKED_AT) {
            start += header.len();
            let may_be_one_column = line == 1 && (names_words(header) || hints.names_a_column());
            for delimiter in DELIMITERS.into_iter().filter(|_| header.len() < LONGEST_HEADER) {
                let Some(Ok(CsvRow { cells: names, .. })) = CsvRows::new(header, line, delimiter).next() else {
                    continue;
                };
                if let Some(columns) = CsvColumns::find(&names, hints).filter(|_| names.len() > 1 || may_be_one_column)
                {
                    return Ok(Some(Self { body: &text[start..], line: line + 1, delimiter, names, columns }));
                }
                if names.len() > widest.len() {
                    widest = names;
                }
            }
        }
        if hints.names_a_column() { Err(missing_column(&widest, hints)) } else { Ok(Self::without_header(text, hints)) }
    }

    /// Two columns, of words and of their values.
    fn without_header(text: &'a str, hints: &SampleHints) -> Option<Self> {
        if hints.separator.is_some() && !hints.needs_answers {
            return None;
        }
        let is_pair = |row: Result<CsvRow>| match row.as_ref().map(|row| &row.cells[..]) {
            Ok([_, value]) => hints.needs_answers || value.parse::<f64>().is_ok(),
            _ => false,
        };
        let first_rows = |delimiter: u8| CsvRows::new(text, 1, delimiter).take(LINES_LOOKED_AT);
        let has_pairs = |&delimiter: &u8| first_rows(delimiter).all(is_pair) && first_rows(delimiter).count() > 2;
        let delimiter = DELIMITERS.into_iter().find(has_pairs)?;
        let columns =
            CsvColumns { rows: RowKind::Word, trace: None, input: 0, output: Some(1), order: None, has_labels: false };
        Some(Self { body: text, line: 1, delimiter, names: Vec::new(), columns })
    }

    /// Each has every column that matters. A header that is repeated is no row.
    pub fn records(&self) -> impl Iterator<Item = Result<CsvRow>> {
        let needed = self.columns.roles().into_iter().filter_map(|(_, column)| column).max().map_or(0, |last| last + 1);
        let is_comment = move |row: &CsvRow| row.cells.len() < needed && row.cells[0].starts_with('#');
        let rows = CsvRows::new(self.body, self.line, self.delimiter);
        let rows = rows.filter(move |row| !row.as_ref().is_ok_and(|row| row.cells == self.names || is_comment(row)));
        rows.map(move |row| match row {
            Ok(CsvRow { line, cells }) if cells.len() < needed => {
                let found = counted(cells.len() as u64, "column");
                Err(on_line(line)(malformed(format!("the row has {found}, and needs {needed}"))))
            }
            row => row,
        })
    }

    /// Such as `inputs from "Request", outputs from "Response"`.
    pub fn describe_columns(&self) -> String {
        let name = |column: usize| self.names.get(column).map_or(format!("column {}", column + 1), |name| quote(name));
        let describe = |(role, column): (&str, Option<usize>)| Some(format!("{role} from {}", name(column?)));
        self.columns.roles().into_iter().filter_map(describe).collect::<Vec<_>>().join(", ")
    }
}

fn missing_column(names: &[String], hints: &SampleHints) -> Error {
    let is_missing = |given: &&String| names.iter().all(|name| plain(name) != plain(given));
    Code::InvalidRequest.because(match hints.columns().find(is_missing) {
        Some(given) => format!("the header has no column {}; {}", quote(given), suggest(given, names)),
        None => format!("name the column of the inputs too; {}", suggest("", names)),
    })
}
