//! OpenFst's symbol table: a name and its number on each line. Number 0 is ε.

use hashbrown::HashMap;

use super::lines::{Lines, is_number};
use crate::error::{Code, Result, quote};
use crate::io::draft::Draft;
use crate::io::reader::{malformed, on_line};
use crate::model::EPSILON_SYMBOL;
use crate::model::word::Symbol;

/// By what the arcs are labelled with: names, or numbers.
pub(super) struct SymbolTable<'a>(HashMap<&'a str, Symbol>);

impl<'a> SymbolTable<'a> {
    pub fn read(text: &'a str, lines: &Lines, draft: &mut Draft) -> Result<Self> {
        let mut names = HashMap::new();
        let mut numbers = HashMap::new();
        for (line, entry) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let (name, number) = match entry.split_ascii_whitespace().take(3).collect::<Vec<_>>()[..] {
                [] => continue,
                [number] if entry.starts_with(" \t") && is_number(number) => (" ", number),
                [name, number] if is_number(number) => (name, number),
                _ => return Err(on_line(line)(malformed("expected a symbol and its number"))),
            };
            let symbol = if number == "0" { EPSILON_SYMBOL } else { draft.symbol(name).map_err(on_line(line))? };
            if numbers.insert(number, symbol).is_some_and(|earlier| earlier != symbol) {
                return Err(on_line(line)(malformed(format!("two symbols have the number {number}"))));
            }
            names.insert(name, symbol);
        }
        let has_numbers = lines.labels().all(|label| label.parse::<i64>().is_ok());
        let has_names = lines.labels().all(|label| names.contains_key(label));
        Ok(Self(if has_numbers && !has_names { numbers } else { names }))
    }

    pub fn symbol(&self, label: &str) -> Result<Symbol> {
        let unknown = || Code::UnknownSymbol.because(format!("{} is not in the symbol table", quote(label)));
        self.0.get(label).copied().ok_or_else(unknown)
    }
}
