//! The words that a learner's hypotheses are built from. It is stored.

use serde::{Deserialize, Serialize};

use crate::word::Word;

/// All that a way of learning must remember.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Table {
    /// The rows of a weighted automaton's table, or the basis of an observation tree.
    pub prefixes: Vec<Word>,
    pub suffixes: Vec<Word>,
    /// A word on which the last hypothesis was wrong, until it has been used.
    pub counterexample: Option<Word>,
    /// How often the arithmetic proved too coarse: primes given up, or thresholds lowered.
    pub attempt: usize,
    /// Batches of probes since the table last grew; or, for a large machine, how many it has had.
    pub probes: usize,
    /// How a large basis has been divided, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub splits: Vec<Split>,
}

/// The states that were taken to be like `state` were divided by their responses to the `suffixes`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Split {
    pub state: usize,
    pub suffixes: Vec<Word>,
}

impl Table {
    /// The length of the longest cell.
    pub fn longest_word(&self) -> usize {
        let longest = |words: &[Word]| words.iter().map(Vec::len).max().unwrap_or(0);
        longest(&self.prefixes) + longest(&self.suffixes)
    }
}
