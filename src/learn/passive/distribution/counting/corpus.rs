//! The words that a distribution is fitted to.

use crate::model::word::Symbol;

/// A word, and how often it occurs.
pub(crate) type Counted<'a> = (&'a [Symbol], u32);

/// Distinct words in lexicographic order, so that each shares a long prefix with the one before it.
pub(crate) struct Corpus<'a> {
    pub words: Vec<Counted<'a>>,
    /// With their repeats.
    pub size: usize,
    /// Of the distinct words, with one more for the end of each.
    pub symbols: usize,
}

impl<'a> Corpus<'a> {
    pub fn new(words: &[&'a [Symbol]]) -> Self {
        let mut sorted = words.to_vec();
        sorted.sort_unstable();
        let counted: Vec<Counted> = sorted.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u32)).collect();
        let symbols = counted.iter().map(|(word, _)| word.len() + 1).sum();
        Self { words: counted, size: words.len(), symbols }
    }

    /// Runs of words with about the same number of symbols.
    pub fn parts(&self, count: usize) -> Vec<&[Counted<'a>]> {
        let mut parts = Vec::new();
        let mut start = 0;
        let mut symbols = 0;
        for (place, (word, _)) in self.words.iter().enumerate() {
            symbols += word.len() + 1;
            if symbols * count >= self.symbols * (parts.len() + 1) {
                parts.push(&self.words[start..=place]);
                start = place + 1;
            }
        }
        parts
    }
}

/// The first of `words`, up to about this number of `symbols`, and at least one.
pub(crate) fn first_words<'a, 'b>(words: &'b [&'a [Symbol]], symbols: usize) -> &'b [&'a [Symbol]] {
    let mut taken = 0;
    for (place, word) in words.iter().enumerate() {
        taken += word.len() + 1;
        if taken >= symbols {
            return &words[..=place];
        }
    }
    words
}
