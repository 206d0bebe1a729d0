//! Words that have been seen, with their answers if they have any.

use crate::error::Result;
use crate::model::word::{Alphabet, Symbol};
use crate::model::{Answer, Fact, ModelKind};

/// Words in the order in which they were seen. One may occur several times, and need not have an answer.
/// [`read_sample`](crate::io::read_sample) gives those of a file.
#[derive(Clone, Debug)]
pub struct Sample {
    kind: ModelKind,
    alphabet: Alphabet,
    /// The words, one after another.
    symbols: Vec<Symbol>,
    entries: Vec<SampleEntry>,
}

#[derive(Clone, Debug)]
struct SampleEntry {
    end: usize,
    line: usize,
    answer: Option<Answer>,
}

/// One word of a sample.
#[derive(Clone, Copy)]
pub(crate) struct SampleWord<'a> {
    /// Where it begins in its file. Without a file, the first word has line 1.
    pub line: usize,
    pub word: &'a [Symbol],
    pub answer: Option<&'a Answer>,
}

impl Sample {
    /// An empty sample, whose answers are those of a model of this `kind`.
    pub fn new(kind: ModelKind, alphabet: Alphabet) -> Self {
        Self { kind, alphabet, symbols: Vec::new(), entries: Vec::new() }
    }

    /// Adds the word with these symbols. [Text](Answer::text) is read as a weight where the kind is a semiring.
    pub fn push(&mut self, word: &[impl AsRef<str>], answer: Option<Answer>) -> Result<()> {
        let word = self.alphabet.word(word)?;
        let answer = answer.map(|answer| self.kind.admit(answer, &word, &self.alphabet)).transpose()?;
        self.push_checked(self.entries.len() + 1, &word, answer);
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
        self.words().map(|entry| (entry.word, entry.answer))
    }

    pub(crate) fn push_checked(&mut self, line: usize, word: &[Symbol], answer: Option<Answer>) {
        self.symbols.extend(word);
        self.entries.push(SampleEntry { end: self.symbols.len(), line, answer });
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = SampleWord<'_>> {
        let starts = std::iter::once(0).chain(self.entries.iter().map(|entry| entry.end));
        starts.zip(&self.entries).map(|(start, SampleEntry { end, line, answer })| SampleWord {
            line: *line,
            word: &self.symbols[start..*end],
            answer: answer.as_ref(),
        })
    }

    /// The words that have an answer.
    pub(super) fn facts(&self) -> impl Iterator<Item = Fact> {
        self.iter().filter_map(|(word, answer)| Some((word.to_vec(), answer?.clone())))
    }

    /// An `answer` of it as text: each output, or the one label or weight.
    pub(crate) fn texts<'a>(&self, answer: &'a Answer) -> Vec<std::borrow::Cow<'a, str>> {
        match answer.labels() {
            labels if self.kind.is_mealy() || labels.len() == 1 => labels.into_iter().map(Into::into).collect(),
            _ => vec![self.kind.print(answer).into()],
        }
    }
}
