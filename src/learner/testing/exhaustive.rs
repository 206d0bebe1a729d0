//! The suite S·A^(≤ N − n + 1)·E, which finds any difference from a target of at most N states.
//!
//! Within N − n steps from S, such a target has shown all its rows; one more step and E check each
//! transition from them (Chow, 1978).

use num_bigint::BigUint;

use crate::error::{Code, Error, Result};
use crate::learner::question::Guarantee;
use crate::word::{Word, nth_word, with_empty_word};

/// A size of more digits is rounded in a message.
const LONGEST_SIZE: usize = 30;

pub(crate) struct CompleteSuite {
    /// Both hold ε.
    prefixes: Vec<Word>,
    suffixes: Vec<Word>,
    symbols: usize,
    states: usize,
    max_states: usize,
    pub(super) size: BigUint,
}

impl CompleteSuite {
    /// For a hypothesis whose block of `prefixes` and `suffixes` is invertible.
    pub fn new(prefixes: &[Word], suffixes: &[Word], symbols: usize, max_states: usize) -> Self {
        let states = prefixes.len();
        let depth = if states == 0 { max_states.saturating_sub(1) } else { max_states.saturating_sub(states) + 1 };
        let middles = match symbols {
            0 => BigUint::ONE,
            1 => BigUint::from(depth) + 1u8,
            _ => (num_traits::Pow::pow(BigUint::from(symbols), depth + 1) - 1u8) / (symbols - 1),
        };
        let prefixes = with_empty_word(prefixes);
        let suffixes = with_empty_word(suffixes);
        let size = middles * prefixes.len() * suffixes.len();
        Self { prefixes, suffixes, symbols, states, max_states, size }
    }

    /// The size, unless it is above `max_queries`.
    pub(super) fn affordable_size(&self, max_queries: u64) -> Result<u64> {
        let size = u64::try_from(&self.size).ok().filter(|&size| size <= max_queries);
        size.ok_or_else(|| too_large(&describe(&self.size), self.max_states, max_queries))
    }

    /// By the length of the middle.
    pub(super) fn word(&self, index: u64) -> Word {
        let rows = self.prefixes.len() as u64;
        let columns = self.suffixes.len() as u64;
        let prefix = &self.prefixes[(index / columns % rows) as usize];
        let suffix = &self.suffixes[(index % columns) as usize];
        [&prefix[..], &nth_word(index / columns / rows, self.symbols), suffix].concat()
    }

    /// What it means that every word has passed.
    pub(super) fn guarantee(&self) -> Result<Guarantee> {
        if self.states > self.max_states {
            return Err(Code::InvalidRequest.because(format!(
                "the answers need {} states, so the target has more than equivalence.max_states = {}. \
                 Raise that bound to go on",
                self.states, self.max_states
            )));
        }
        Ok(Guarantee::Bounded)
    }
}

/// Fails if every complete suite is above `max_queries`. A hypothesis with all the states allowed has the smallest.
pub(crate) fn check_affordable(max_states: usize, symbols: usize, max_queries: u64) -> Result<()> {
    let least = (max_states as u128).pow(2).saturating_mul(symbols as u128 + 1);
    if least > u128::from(max_queries) {
        return Err(too_large(&format!("at least {least}"), max_states, max_queries));
    }
    Ok(())
}

fn too_large(size: &str, max_states: usize, max_queries: u64) -> Error {
    Code::SuiteTooLarge.because(format!(
        "the exhaustive suite for {max_states} states has {size} words, above max_queries = {max_queries}. \
         Lower equivalence.max_states, raise the limit, or use the mode \"testing\""
    ))
}

fn describe(size: &BigUint) -> String {
    let digits = size.to_string();
    if digits.len() <= LONGEST_SIZE {
        digits
    } else {
        format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1)
    }
}
