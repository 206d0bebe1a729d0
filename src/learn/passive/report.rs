//! What a fit is given beside its sample, and what it gives back.

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::model::Model;

/// How to fit a sample of words.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FitOptions {
    /// One seed gives one result, unless the budget ends the search.
    pub seed: u64,
    /// The most states. A distribution is then one automaton, for reading, and no mixture.
    pub states: Option<usize>,
    /// Expect some answers to be wrong, and outvote them.
    pub unreliable: bool,
}

/// A model of a sample, and what speaks for it.
#[non_exhaustive]
pub struct FittedModel {
    /// It has the sample's alphabet.
    pub model: Model,
    /// How it does on words that it was not fitted to.
    pub held_out: HeldOut,
    /// The evidence, in a few sentences.
    pub shown: String,
    /// Each has a stable code and a sentence.
    pub warnings: Vec<(&'static str, String)>,
    /// The error of the budget, if that ended the search early.
    pub stopped: Option<Error>,
}

/// The score on the words that were held out. A perplexity is for each symbol, and the end of a word counts as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeldOut {
    /// How many there were.
    pub words: usize,
    /// For a machine or a table: how many of them got the right answer.
    pub predicted: Option<usize>,
    /// For a distribution.
    pub perplexity: Option<f64>,
    /// The n of the best n-gram model.
    pub ngram_order: Option<usize>,
    /// That model's.
    pub ngram_perplexity: Option<f64>,
}
