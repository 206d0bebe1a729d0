//! Words that have been seen, with their answers if they have any.

use crate::error::Result;
use crate::model::word::{Alphabet, Symbol, Word};
use crate::model::{Answer, Fact, ModelKind};

/// Words in the order in which they were seen. One may occur several times, and need not have an answer.
#[derive(Clone, Debug)]
pub struct Sample {
    kind: ModelKind,
    alphabet: Alphabet,
    entries: Vec<(Word, Option<Answer>)>,
}

impl Sample {
    /// An empty sample, whose answers are those of a model of this `kind`.
    pub fn new(kind: ModelKind, alphabet: Alphabet) -> Self {
        Self { kind, alphabet, entries: Vec::new() }
    }

    /// Adds the word with these symbols. [Text](Answer::text) is read as a weight where the kind is a semiring.
    pub fn push(&mut self, word: &[impl AsRef<str>], answer: Option<Answer>) -> Result<()> {
        let word = self.alphabet.word(word)?;
        let answer = answer.map(|answer| self.kind.admit(answer, &word, &self.alphabet)).transpose()?;
        self.entries.push((word, answer));
        Ok(())
    }

    /// The kind of model whose answers it holds.
    pub fn kind(&self) -> &ModelKind {
        &self.kind
    }

    /// The symbols of its words.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// Each word with its answer.
    pub fn iter(&self) -> impl Iterator<Item = (&[Symbol], Option<&Answer>)> {
        self.entries.iter().map(|(word, answer)| (word.as_slice(), answer.as_ref()))
    }

    /// The words that have an answer.
    pub(super) fn facts(&self) -> impl Iterator<Item = Fact> {
        self.entries.iter().filter_map(|(word, answer)| Some((word.clone(), answer.clone()?)))
    }
}
