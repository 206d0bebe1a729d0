//! Sets two runs of one word side by side.

use crate::error::quote;
use crate::model::word::{Alphabet, Symbol};

/// A long run is shown from this many steps before its end.
const MOST_STEPS: usize = 12;

/// A table with a row for each step of `word`, and a column for each of the `runs` under its heading.
pub(crate) fn side_by_side(alphabet: &Alphabet, word: &[Symbol], runs: [(&str, &[&str]); 2]) -> String {
    let [(first_heading, first), (second_heading, second)] = runs;
    let mut rows = vec![["step", "input", first_heading, second_heading, ""].map(str::to_owned)];
    for step in word.len().saturating_sub(MOST_STEPS)..word.len() {
        let mark = if first[step] == second[step] { "" } else { "<- differs" };
        let input = alphabet.name(word[step]);
        rows.push([(step + 1).to_string(), quote(input), quote(first[step]), quote(second[step]), mark.into()]);
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &[String; 5]| {
        let cells = row.iter().enumerate().map(|(column, cell)| format!("  {cell:0$}", width(column)));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
