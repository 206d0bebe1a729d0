//! The words that a learner's hypotheses are built from. It is stored.

use serde::{Deserialize, Serialize};

use super::limit::Limit;
use crate::model::word::{Symbol, Word, greatest_length};

/// Other symbols branch off the way to a limit, so a model may need this many states for each symbol up to there.
const STATES_A_SYMBOL: usize = 4;

/// All that a learner must remember beside the facts. It begins empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ObservationTable {
    /// The rows of the table, or the basis of an observation tree.
    pub prefixes: Vec<Word>,
    /// The columns of the table: the words that tell states apart.
    pub suffixes: Vec<Word>,
    /// A word on which the last hypothesis was wrong, until it has been used.
    pub counterexample: Option<Word>,
    /// How often the arithmetic proved too coarse: primes given up, or thresholds lowered.
    pub(crate) attempt: usize,
    /// Batches of probes since the table last grew; or, for a large machine, how many it has had.
    pub(crate) probes: usize,
    /// How a large basis has been divided, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) splits: Vec<Split>,
    /// Over floats: how many facts there were when it was closed.
    #[serde(default)]
    pub(crate) facts: usize,
    /// Over floats, once they have shown that they are inexact.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) noisy: Option<NoisyBlock>,
    /// With outliers, once there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) fitted: Option<FittedMachine>,
    /// Over a large alphabet, until they are given up.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) guesses: Option<Guesses>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) has_stopped_guessing: bool,
    /// Beside the table of a number, that of the machine which says where a label takes its place.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) labels: Option<Box<ObservationTable>>,
    /// The latest that the tests have found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) limit: Option<Limit>,
    /// Whether a weighted automaton is learned as a Moore machine. That is decided once there is a limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) is_deterministic: Option<bool>,
}

/// What is asked about the symbols of a large alphabet.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Guesses {
    /// The symbols that are asked in every state.
    pub own: Vec<Symbol>,
    pub positions: Vec<SymbolPosition>,
}

/// A gap between two words, in which symbols are compared.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SymbolPosition {
    pub prefix: Word,
    pub suffix: Word,
    /// Otherwise only the few symbols are asked whose values span the others'.
    pub is_for_all: bool,
}

impl SymbolPosition {
    pub fn word(&self, symbol: Symbol) -> Word {
        [&self.prefix[..], &[symbol], &self.suffix].concat()
    }
}

/// A Moore machine that depends on all the facts of its time, and so is kept.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FittedMachine {
    pub targets: Vec<Vec<usize>>,
    pub outputs: Vec<String>,
    /// The counterexamples since it last grew.
    pub tried: Vec<Word>,
}

/// More rows and columns than there are states. The first of each is the empty word.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct NoisyBlock {
    pub rows: Vec<Word>,
    pub columns: Vec<Word>,
    /// The relative noise that a gap in the spectrum has shown.
    pub coarse: f64,
    /// It depends on all the facts of its time, so it is kept.
    pub fit: Option<Fit>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Fit {
    pub weights: Weights,
    #[serde(rename = "blur")]
    pub noise_model: NoiseModel,
    /// The relative noise that the answers show beside it.
    pub noise: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Weights {
    pub initial: Vec<f64>,
    /// Of all matrices, by state and then by symbol.
    pub rows: Vec<Vec<f64>>,
    pub finals: Vec<f64>,
}

/// An answer x may be off by about relative · |x| + absolute, and may overflow above the `largest`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct NoiseModel {
    pub relative: f64,
    pub absolute: f64,
    pub largest: f64,
}

/// The states that were taken to be like `state` were divided by their responses to the `suffixes`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Split {
    pub state: usize,
    pub suffixes: Vec<Word>,
}

impl ObservationTable {
    /// One that has no words, and keeps what is known of a limit.
    pub(crate) fn emptied(&self) -> Self {
        Self { limit: self.limit.clone(), is_deterministic: self.is_deterministic, ..Self::default() }
    }

    /// The length of the longest cell.
    pub(crate) fn longest_word(&self) -> usize {
        self.depth() + greatest_length(&self.suffixes)
    }

    /// The length of the longest prefix.
    pub(crate) fn depth(&self) -> usize {
        greatest_length(&self.prefixes)
    }

    /// The states that lead up to its limit, if it has one.
    pub(crate) fn chain(&self) -> usize {
        self.limit.as_ref().map_or(0, Limit::length)
    }

    /// The states that it is worth spending on its limit.
    pub(crate) fn states_for_limit(&self) -> usize {
        STATES_A_SYMBOL * self.chain()
    }
}
