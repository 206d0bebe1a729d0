//! What has been shown of a hypothesis.

use serde::{Deserialize, Serialize};

use super::options::{Effort, Equivalence};
use crate::model::Tally;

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
    /// The other words, on which it contradicts the black box. Only a run with [outliers](crate::Options::outliers) has any.
    #[serde(default, skip_serializing_if = "num_traits::Zero::is_zero")]
    pub outliers: u64,
    /// The effort of its tests. `None` unless it is checked by [testing](Equivalence::Testing).
    #[serde(default)]
    pub effort: Option<Effort>,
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

impl Evidence {
    /// For a hypothesis that is right on all the words of `tally`, which are over an alphabet of size `symbols`.
    pub(crate) fn of(tally: &Tally, symbols: usize, tests_passed: u64, mode: Equivalence) -> Self {
        let is_complete =
            |(length, count): &(usize, &u64)| (symbols as u64).checked_pow(*length as u32) == Some(**count);
        let complete = tally.by_length.iter().enumerate().take_while(is_complete).count();
        Self {
            words: tally.words,
            symbols: tally.symbols,
            longest: tally.by_length.len().saturating_sub(1),
            complete_to_length: complete.checked_sub(1),
            since_last_surprise: tests_passed,
            outliers: 0,
            effort: mode.testing().map(|testing| testing.effort),
        }
    }
}
