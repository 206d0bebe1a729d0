//! What the generators have in common.

use fastrand::Rng;

use crate::learn::testing::graph::StateGraph;
use crate::model::word::Word;

/// The first words are short, because a short counterexample is cheap to use. Each is allowed some more symbols.
const FIRST_REACH: u64 = 8;
const REACH_A_WORD: u64 = 4;

/// What test words are made from.
pub(crate) struct TestContext {
    pub graph: StateGraph,
    pub examples: Vec<Word>,
    /// The length of a long word.
    pub long: usize,
    /// The length that nothing may pass.
    pub longest: usize,
    pub seed: u64,
}

impl TestContext {
    /// How long a generator's word with this `index` may be.
    pub(super) fn reach(&self, index: u64) -> usize {
        FIRST_REACH.saturating_add(REACH_A_WORD.saturating_mul(index)).min(self.long as u64) as usize
    }
}

pub(crate) trait TestSource: Send + Sync {
    /// How many words it has.
    fn count(&self) -> u64 {
        u64::MAX
    }

    /// The word with this `index`, which is below the count. Each word gets an `rng` of its own.
    fn word(&self, context: &TestContext, index: u64, rng: &mut Rng) -> Word;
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
