//! What has been shown of a hypothesis.

use serde::{Deserialize, Serialize};

use crate::model::word::Symbol;

/// The words that a hypothesis is known to be right on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// How many there are.
    pub words: u64,
    /// Their total length.
    pub symbols: u64,
    /// The length of the longest.
    pub longest: usize,
    /// Every word up to this length is among them. `None` if not even the empty word is.
    pub complete_to_length: Option<usize>,
    /// The tests that have passed since the hypothesis last changed.
    pub since_last_surprise: u64,
}

/// How close a hypothesis over floats has come to the answers that it was not made from. It is stored.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Accuracy {
    pub words: u64,
    /// 95% of the relative errors are within this.
    pub error: f64,
    pub largest_error: f64,
    /// The relative noise of an answer, if it was estimated.
    pub precision: Option<f64>,
}

/// Counts distinct words as they come.
#[derive(Default)]
pub(crate) struct Tally {
    /// How many have each length.
    by_length: Vec<u64>,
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

    /// For a hypothesis over so many `symbols` that is right on all the words.
    pub fn evidence(&self, symbols: usize, since_last_surprise: u64) -> Evidence {
        let is_complete =
            |(length, count): &(usize, &u64)| (symbols as u64).checked_pow(*length as u32) == Some(**count);
        let complete = self.by_length.iter().enumerate().take_while(is_complete).count();
        Evidence {
            words: self.words,
            symbols: self.symbols,
            longest: self.by_length.len().saturating_sub(1),
            complete_to_length: complete.checked_sub(1),
            since_last_surprise,
        }
    }
}
