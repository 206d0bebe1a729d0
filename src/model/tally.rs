//! Counts distinct words as they come.

use super::word::Symbol;

#[derive(Clone, Default)]
pub(crate) struct Tally {
    /// How many have each length.
    pub by_length: Vec<u64>,
    pub words: u64,
    pub symbols: u64,
}

impl Tally {
    pub fn add(&mut self, word: &[Symbol]) {
        self.add_implied(word.len());
        self.words += 1;
        self.symbols += word.len() as u64;
    }

    /// For a word of this `length` that is known because it begins another.
    pub fn add_implied(&mut self, length: usize) {
        if length >= self.by_length.len() {
            self.by_length.resize(length + 1, 0);
        }
        self.by_length[length] += 1;
    }
}
