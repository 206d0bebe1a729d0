//! The rows of a CSV text.

use csv_core::{ReadFieldResult, ReaderBuilder};

use crate::error::Result;
use crate::io::reader::{malformed, on_line};

/// No file has more columns, and a file of one line must not fill memory.
const MOST_COLUMNS: usize = 10_000;

pub(super) struct CsvRow {
    pub line: usize,
    /// Without the white space around them.
    pub cells: Vec<String>,
}

pub(super) struct CsvRows<'a> {
    rest: &'a [u8],
    line: usize,
    parser: csv_core::Reader,
}

impl<'a> CsvRows<'a> {
    /// `text` begins on this `line`.
    pub fn new(text: &'a str, line: usize, delimiter: u8) -> Self {
        Self { rest: text.as_bytes(), line, parser: ReaderBuilder::new().delimiter(delimiter).build() }
    }

    fn take(&mut self, count: usize) -> &'a [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(count);
        self.line += taken.iter().filter(|&&byte| byte == b'\n').count();
        taken
    }

    fn read_cells(&mut self) -> Result<Vec<String>> {
        let mut cells = Vec::new();
        let mut cell = Vec::new();
        let mut buffer = [0; 256];
        let mut quotes = 0;
        let mut is_quoted = self.rest.starts_with(b"\"");
        while cells.len() < MOST_COLUMNS {
            let is_at_end = self.rest.is_empty();
            let (outcome, read, written) = self.parser.read_field(self.rest, &mut buffer);
            quotes += self.take(read).iter().filter(|&&byte| byte == b'"').count();
            cell.extend(&buffer[..written]);
            match outcome {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => continue,
                _ if is_at_end && is_quoted && quotes % 2 == 1 => return Err(malformed("a quote is never closed")),
                ReadFieldResult::End => return Ok(cells),
                ReadFieldResult::Field { record_end } => {
                    cells.push(String::from_utf8_lossy(&cell).trim().to_owned());
                    if record_end {
                        return Ok(cells);
                    }
                }
            }
            cell.clear();
            quotes = 0;
            is_quoted = self.rest.starts_with(b"\"");
        }
        Err(malformed(format!("a row has fewer than {MOST_COLUMNS} columns")))
    }
}

/// It leaves out the rows whose cells are all empty.
impl Iterator for CsvRows<'_> {
    type Item = Result<CsvRow>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.take(self.rest.iter().take_while(|&&byte| byte == b'\n').count());
            if self.rest.is_empty() {
                return None;
            }
            let line = self.line;
            match self.read_cells() {
                Ok(cells) if cells.iter().all(String::is_empty) => {}
                cells => return Some(cells.map(|cells| CsvRow { line, cells }).map_err(on_line(line))),
            }
        }
    }
}
