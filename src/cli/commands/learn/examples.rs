//! Reads `--example` and `--examples`.

use super::flags::Learn;
use crate::cli::input::{file_name, text_of, typed_word};
use crate::error::{Result, quote};
use crate::model::word::{Alphabet, Word};

impl Learn {
    /// Each as the names of its symbols.
    pub(super) fn examples(&self, alphabet: &Alphabet) -> Result<Vec<Vec<String>>> {
        let mut words = Vec::new();
        for text in &self.example {
            words.push(
                self.example(text, alphabet).map_err(|error| error.at(format_args!("--example {}", quote(text))))?,
            );
        }
        if let Some(path) = &self.examples {
            let text = text_of(path, &self.input.limits)?;
            for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
                let word = self.example(line, alphabet);
                words.push(word.map_err(|error| error.at(format_args!("{}: line {number}", file_name(path))))?);
            }
        }
        Ok(words.iter().map(|word| alphabet.owned_names(word)).collect())
    }

    /// A word as the command gets it, as `eval` reads it, or as a JSON array.
    fn example(&self, text: &str, alphabet: &Alphabet) -> Result<Word> {
        if let Ok(word) = typed_word(text, Some(self.program.separator()), alphabet) {
            return Ok(word);
        }
        if let Ok(names) = serde_json::from_str::<Vec<String>>(text) {
            return alphabet.word(&names);
        }
        let text = text.trim();
        let separator = self.program.separator();
        let is_separated = !separator.trim().is_empty() && text.contains(separator);
        typed_word(text, is_separated.then_some(separator), alphabet)
    }
}
