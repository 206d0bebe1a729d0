//! What every source of test words sees, and gives.

use fastrand::Rng;

use crate::learn::testing::graph::StateGraph;
use crate::model::word::{Symbol, Word};

/// The first words are short, because a short counterexample is cheap to use. Each is allowed some more symbols.
const FIRST_REACH: u64 = 8;
const REACH_A_WORD: u64 = 4;

/// The hypothesis as a graph of states, and what else test words are made from.
///
/// State 0 is the start. For a weighted automaton the graph is a guess at the machine behind it, and may have gaps.
pub struct TestContext {
    pub(crate) graph: StateGraph,
    pub(crate) examples: Vec<Word>,
    /// The length of a long word.
    pub(crate) long: usize,
    /// The length that nothing may pass.
    pub(crate) longest: usize,
    pub(crate) seed: u64,
}

impl TestContext {
    /// The size of the alphabet, which is not empty.
    pub fn symbols(&self) -> usize {
        self.graph.symbols
    }

    /// The number of states. The methods that take a state panic for any other number.
    pub fn states(&self) -> usize {
        self.graph.states.len()
    }

    /// A word that reaches `state`.
    pub fn access(&self, state: usize) -> &[Symbol] {
        &self.graph.states[state].access
    }

    /// Suffixes that together tell `state` from the others.
    pub fn identifiers(&self, state: usize) -> &[Word] {
        &self.graph.states[state].identifiers
    }

    /// Where `symbol` leads from `state`, unless that is a gap.
    pub fn next(&self, state: usize, symbol: Symbol) -> Option<usize> {
        self.graph.next(state, symbol)
    }

    /// The user's [examples](crate::Options::examples).
    pub fn examples(&self) -> &[Word] {
        &self.examples
    }

    /// A longer word is cut to this length.
    pub fn max_length(&self) -> usize {
        self.longest
    }

    /// How long a built-in source's word with this `index` may be.
    pub(super) fn reach(&self, index: u64) -> usize {
        FIRST_REACH.saturating_add(REACH_A_WORD.saturating_mul(index)).min(self.long as u64) as usize
    }
}

/// A source of words on which a hypothesis may be wrong.
pub trait TestSource: Send + Sync {
    /// How many words it has. By default they never end.
    fn count(&self) -> u64 {
        u64::MAX
    }

    /// The word with this `index`, which is below the count. The same arguments must give the same word.
    /// Each word gets a `seed` of its own, for random choices.
    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word;
}

/// The place of `index` in a shuffle of `0..count`, so that any first part of a list is spread over all of it.
pub(super) fn shuffled(index: u64, count: u64, seed: u64) -> u64 {
    // A stride near the golden section spreads best, and one that is coprime to the count misses nothing.
    let mut stride = (count as f64 * 0.618_033_988_75) as u64;
    while num_integer::gcd(stride, count) != 1 {
        stride += 1;
    }
    ((u128::from(index) * u128::from(stride) + u128::from(seed)) % u128::from(count)) as u64
}

/// A number up to `most`, where each order of magnitude is as likely as another.
pub(super) fn any_magnitude(rng: &mut Rng, most: usize) -> usize {
    let most = most.max(1) as u64;
    let least = 1 << rng.u32(..=most.ilog2());
    rng.u64(least..=most.min(2 * least - 1)) as usize
}
