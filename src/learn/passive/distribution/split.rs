//! The words of a sample, some of which are held out.

use super::counting::first_words;
use crate::model::word::{Alphabet, Symbol};

/// One word in so many is held out, up to the second number.
const HELD_OUT: usize = 10;
const MOST_HELD_OUT_SYMBOLS: usize = 200_000;
/// Bounds on an automaton in training: its states, its weights, and the entries of the longest word's vectors.
const MOST_STATES: usize = 256;
const MOST_WEIGHTS: usize = 1 << 22;
const MOST_VECTOR_ENTRIES: usize = 1 << 23;

pub(super) struct SplitWords<'a> {
    pub alphabet: &'a Alphabet,
    /// In random order.
    pub all: Vec<&'a [Symbol]>,
    /// The first ones are.
    held_out: usize,
}

impl<'a> SplitWords<'a> {
    /// There must be at least two words. Their order does not matter.
    pub fn new(alphabet: &'a Alphabet, mut all: Vec<&'a [Symbol]>, seed: u64) -> Self {
        all.sort_unstable();
        fastrand::Rng::with_seed(seed).shuffle(&mut all);
        let held_out = first_words(&all[..all.len().div_ceil(HELD_OUT)], MOST_HELD_OUT_SYMBOLS).len();
        Self { alphabet, all, held_out }
    }

    pub fn held_out(&self) -> &[&'a [Symbol]] {
        &self.all[..self.held_out]
    }

    pub fn training(&self) -> &[&'a [Symbol]] {
        &self.all[self.held_out..]
    }

    /// For each symbol of the held-out words, which have this `log_likelihood`. The end of a word counts as a symbol.
    pub fn perplexity(&self, log_likelihood: f64) -> f64 {
        let symbols: usize = self.held_out().iter().map(|word| word.len() + 1).sum();
        (-log_likelihood / symbols as f64).exp()
    }

    /// That an automaton in training may have.
    pub fn most_states(&self) -> usize {
        let longest = self.all.iter().map(|word| word.len()).max().unwrap_or(0);
        let by_weights = (MOST_WEIGHTS / self.alphabet.len().max(1)).isqrt();
        MOST_STATES.min(by_weights).min(MOST_VECTOR_ENTRIES / (longest + 1)).max(2)
    }
}
