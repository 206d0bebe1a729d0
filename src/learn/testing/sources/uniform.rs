//! Uniform words, for a difference that is nearly everywhere, as over a field.
//!
//! Their first symbols count through all the prefixes, so they also open any lock whose key is short.

use fastrand::Rng;

use super::source::{TestContext, TestSource};
use crate::model::word::{Symbol, Word, random_word};

/// Symbols beyond the counted prefix, so that what the prefix has changed can show.
const LEAST_TAIL: usize = 2;

/// The count is written with these, so that a small number does not stand in for a larger one.
const LEADING_ZEROS: usize = 2;

pub(crate) struct Uniform;

impl TestSource for Uniform {
    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word {
        let rng = &mut Rng::with_seed(seed);
        let symbols = context.graph.symbols as u64;
        let mut word = Word::new();
        let mut shifts = Rng::with_seed(context.seed);
        let mut digits = index;
        while digits > 0 && symbols > 1 {
            word.push(((digits % symbols + shifts.u64(..symbols)) % symbols) as Symbol);
            digits /= symbols;
        }
        for _ in 0..LEADING_ZEROS {
            word.push(shifts.u64(..symbols) as Symbol);
        }
        let reach = context.reach(index);
        let length = (reach as f64 * rng.f64().powi(2)) as usize;
        word.extend(random_word(rng, length.saturating_sub(word.len()).max(LEAST_TAIL), context.graph.symbols));
        word
    }
}
