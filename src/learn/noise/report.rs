//! What a learner saves about wrong answers. It is stored.

use serde::{Deserialize, Serialize};

use crate::model::word::{Symbol, Word, total_length};

/// A report names this many disputed words, of at most this many symbols in all.
const MOST_NAMED: usize = 20;
const MOST_SYMBOLS: usize = 4000;

/// What a user is told.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct NoiseReport {
    pub answers: u64,
    /// Those that were outvoted.
    pub wrong: u64,
    /// How many words have had answers that differ.
    pub disputed: u64,
    /// The first of them.
    pub disputed_words: Vec<Word>,
}

impl NoiseReport {
    #[cfg(feature = "server")]
    pub fn error_rate(&self) -> f64 {
        (self.wrong as f64 / self.answers.max(1) as f64).min(1.0)
    }

    pub(crate) fn dispute(&mut self, word: &[Symbol]) {
        self.disputed += 1;
        let symbols = total_length(&self.disputed_words) as usize + word.len();
        if self.disputed_words.len() < MOST_NAMED && symbols <= MOST_SYMBOLS {
            self.disputed_words.push(word.to_vec());
        }
    }
}

/// When beliefs were last checked.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Checks {
    /// The overturns that the table has been built after.
    pub overturns: usize,
    /// The count of answers at the last spot check.
    pub answers: u64,
    /// The round whose hypothesis has had its last spot check.
    pub round: u64,
}
