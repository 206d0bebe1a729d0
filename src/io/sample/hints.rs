//! What a user can say about the file of a sample.

use crate::model::word::Alphabet;

/// What the file of a sample may leave open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SampleHints {
    /// What stands between the symbols of a word that is written as text. With the empty text, each character is a
    /// symbol. Without it, that is so unless some word has a space.
    pub separator: Option<String>,
    /// In a CSV file, the column that tells the traces apart. It and the next three are found from the header otherwise.
    pub trace_column: Option<String>,
    /// The column of the inputs, or of whole words.
    pub input_column: Option<String>,
    /// The column of the outputs, or of the words' values.
    pub output_column: Option<String>,
    /// The column of the times or the step numbers.
    pub order_column: Option<String>,
    /// Whether the words must have answers. A file of bare numbers is then the terms of a sequence.
    pub needs_answers: bool,
}

impl SampleHints {
    /// For a file whose symbols are those of `alphabet`, which may tell how its words are split.
    pub fn for_alphabet(mut self, alphabet: &Alphabet) -> Self {
        if self.separator.is_none() && !alphabet.is_letters() {
            self.separator = Some(" ".into());
        } else if self.separator.is_none() && alphabet.has(" ") {
            self.separator = Some(String::new());
        }
        self
    }

    /// Those that are named.
    pub(super) fn columns(&self) -> impl Iterator<Item = &String> {
        [&self.trace_column, &self.input_column, &self.output_column, &self.order_column].into_iter().flatten()
    }

    pub(crate) fn names_a_column(&self) -> bool {
        self.columns().next().is_some()
    }

    /// The separator of a file that has these `words`.
    pub(super) fn separator_of(&self, mut words: impl Iterator<Item = impl AsRef<str>>) -> &str {
        match &self.separator {
            Some(separator) => separator,
            None if words.any(|word| word.as_ref().trim().contains(char::is_whitespace)) => " ",
            None => "",
        }
    }
}
