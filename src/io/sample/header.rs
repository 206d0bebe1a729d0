//! Finds the header of a CSV file, and in it the columns that matter.

use super::hints::SampleHints;
use super::records::{CsvRow, CsvRows};
use crate::error::{Code, Result, counted, quote, suggest};
use crate::io::reader::{malformed, on_line};

/// A title may take this number of lines.
const LINES_LOOKED_AT: usize = 20;
const LONGEST_HEADER: usize = 1 << 16;
const DELIMITERS: [u8; 4] = *b",;\t|";

// The usual names of each column, the likeliest first. A name may also have `id` or `name` after it.
const TRACES: &[&str] = &[
    "trace",
    "session",
    "case",
    "caseconcept",
    "sequence",
    "run",
    "connection",
    "conversation",
    "episode",
    "flow",
    "stream",
    "transaction",
    "user",
    "client",
    "id",
];
const EVENTS: &[&str] = &[
    "input", "request", "event", "activity", "concept", "action", "command", "symbol", "message", "stimulus", "call",
    "in",
];
const WORDS: &[&str] = &["word", "string", "sequence", "text", "input"];
const INDICES: &[&str] = &["n", "index", "length"];
const LABELS: &[&str] = &[
    "output", "response", "reply", "label", "class", "answer", "result", "accept", "accepted", "status", "outcome",
    "out",
];
const WEIGHTS: &[&str] = &["value", "weight", "cost", "count", "score", "term", "probability", "an", "fn", "f", "y"];
const ORDERS: &[&str] =
    &["step", "order", "seq", "position", "index", "time", "timestamp", "timetimestamp", "datetime", "ts", "date"];

/// What one row is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RowKind {
    Event,
    Word,
    /// A number n, for the word of n times one symbol.
    Term,
}

pub(super) struct CsvTable<'a> {
    /// What follows the header, from this line on.
    body: &'a str,
    line: usize,
    delimiter: u8,
    pub names: Vec<String>,
    pub rows: RowKind,
    pub trace: Option<usize>,
    pub input: usize,
    pub output: Option<usize>,
    pub order: Option<usize>,
}

/// In lower case, and with nothing but its letters and digits.
fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn is_named(name: &str, usual: &str) -> bool {
    plain(name)
        .strip_prefix(usual)
        .is_some_and(|rest| ["", "id", "name", "no", "number", "s", "ms", "type"].contains(&rest))
}

/// Whether `line` is the header of a file with one column of words.
pub(super) fn names_words(line: &str) -> bool {
    ["word", "words", "string", "strings"].contains(&plain(line).as_str())
}

impl<'a> CsvTable<'a> {
    /// Fails if `hints` name a column that no header has.
    pub fn find(text: &'a str, hints: &SampleHints) -> Result<Option<Self>> {
        let mut start = 0;
        let mut widest: Vec<String> = Vec::new();
        for (line, header) in (2..).zip(text.split_inclusive('\n')).take(LINES_LOOKED_AT) {
            start += header.len();
            for delimiter in DELIMITERS.into_iter().filter(|_| header.len() < LONGEST_HEADER) {
                let Some(Ok(CsvRow { cells, .. })) = CsvRows::new(header, 1, delimiter).next() else { continue };
                if cells.len() > widest.len() {
                    widest = cells.clone();
                }
                let is_header = cells.len() > 1 || line == 2 && (names_words(header) || hints.names_a_column());
                if let Some(table) = Self::with_header(cells, hints).filter(|_| is_header) {
                    return Ok(Some(Self { body: &text[start..], line, delimiter, ..table }));
                }
            }
        }
        let given = [&hints.trace_column, &hints.input_column, &hints.output_column, &hints.order_column];
        let detail =
            match given.into_iter().flatten().find(|name| !widest.iter().any(|cell| plain(cell) == plain(name))) {
                Some(name) => format!("the header has no column {}; {}", quote(name), suggest(name, &widest)),
                None if hints.names_a_column() => {
                    format!("name the column of the inputs too; {}", suggest("", &widest))
                }
                None => return Ok(Self::without_header(text, hints)),
            };
        Err(Code::InvalidRequest.because(detail))
    }

    fn with_header(names: Vec<String>, hints: &SampleHints) -> Option<Self> {
        let named = |given: &Option<String>| match given {
            Some(given) => names.iter().position(|name| plain(name) == plain(given)).map(Some),
            None => Some(None),
        };
        let mut taken = [
            named(&hints.trace_column)?,
            named(&hints.input_column)?,
            named(&hints.output_column)?,
            named(&hints.order_column)?,
        ];
        let mut take = |role: usize, usual: &[&str]| {
            let is_free = |column: &usize| !taken.contains(&Some(*column));
            let find = |usual: &&str| (0..names.len()).filter(is_free).find(|&column| is_named(&names[column], usual));
            taken[role] = taken[role].or(usual.iter().find_map(find));
            taken[role]
        };
        let of_words = &WORDS[..2];
        let input =
            take(1, of_words).or_else(|| take(1, EVENTS)).or_else(|| take(1, WORDS)).or_else(|| take(1, INDICES))?;
        let is_among = |usual: &[&str]| usual.iter().any(|usual| is_named(&names[input], usual));
        let is_word = is_among(&WORDS[..4]) && hints.trace_column.is_none();
        let trace = if is_word || is_among(INDICES) && hints.trace_column.is_none() { None } else { take(0, TRACES) };
        let output = take(2, LABELS).or_else(|| take(2, WEIGHTS));
        let order = if is_word { None } else { take(3, ORDERS) };
        let rows = match trace {
            Some(_) => RowKind::Event,
            None if is_among(INDICES) => RowKind::Term,
            None if order.is_some() || is_among(&EVENTS[1..]) => RowKind::Event,
            None => RowKind::Word,
        };
        // In a table of two columns the other has the values, whatever its name is.
        let output = output.or((names.len() == 2 && rows != RowKind::Event).then(|| 1 - input));
        let is_lone_name =
            names.len() > 1 && trace.or(output).or(order).is_none() && !is_word && !hints.names_a_column();
        let is_complete = rows != RowKind::Term || output.is_some();
        (is_complete && !is_lone_name).then_some(Self {
            body: "",
            line: 0,
            delimiter: 0,
            names,
            rows,
            trace,
            input,
            output,
            order,
        })
    }

    /// Two columns, of words and of their numbers.
    fn without_header(text: &'a str, hints: &SampleHints) -> Option<Self> {
        let first_lines = |delimiter: u8| {
            CsvRows::new(text, 1, delimiter).take(LINES_LOOKED_AT).map(Result::ok).collect::<Option<Vec<_>>>()
        };
        let is_value = |cell: &String| hints.needs_answers || cell.parse::<f64>().is_ok();
        let is_table = |delimiter: &u8| {
            let rows = first_lines(*delimiter).unwrap_or_default();
            rows.len() > 2 && rows.iter().all(|row| row.cells.len() == 2 && is_value(&row.cells[1]))
        };
        let delimiter =
            DELIMITERS.into_iter().filter(|_| hints.separator.is_none() || hints.needs_answers).find(is_table)?;
        let names = Vec::new();
        Some(Self {
            body: text,
            line: 1,
            delimiter,
            names,
            rows: RowKind::Word,
            trace: None,
            input: 0,
            output: Some(1),
            order: None,
        })
    }

    pub fn has_labels(&self) -> bool {
        let name = self.output.and_then(|column| self.names.get(column));
        name.is_some_and(|name| ["label", "class", "accept", "accepted"].iter().any(|usual| is_named(name, usual)))
    }

    /// Each has every column that matters. A header that is repeated is no row.
    pub fn records(&self) -> impl Iterator<Item = Result<CsvRow>> {
        let needed =
            1 + [self.trace, Some(self.input), self.output, self.order].into_iter().flatten().max().unwrap_or(0);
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

    /// Such as `inputs from "Request" and outputs from "Response"`.
    pub fn describe_columns(&self) -> String {
        let (input, output) = if self.rows == RowKind::Event { ("inputs", "outputs") } else { ("words", "values") };
        let roles = [("traces", self.trace), (input, Some(self.input)), (output, self.output), ("order", self.order)];
        let describe = |(role, column): (&str, Option<usize>)| {
            let column = column?;
            Some(format!(
                "{role} from {}",
                self.names.get(column).map_or(format!("column {}", column + 1), |name| quote(name))
            ))
        };
        roles.into_iter().filter_map(describe).collect::<Vec<_>>().join(", ")
    }
}
