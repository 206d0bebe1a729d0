//! All the shortest words, for a difference on a few short words.

use super::source::{TestContext, TestSource};
use crate::model::word::{Word, nth_word};

pub(crate) struct Shortest {
    count: u64,
}

impl Shortest {
    /// Every word up to the greatest length that `most` words allow. A part of a length would show little.
    pub fn new(context: &TestContext, most: u64) -> Self {
        let mut count = 1u64;
        let mut of_this_length = 1u64;
        for _ in 0..context.longest {
            of_this_length = of_this_length.saturating_mul(context.graph.symbols as u64);
            if count.saturating_add(of_this_length) > most {
                break;
            }
            count += of_this_length;
        }
        Self { count }
    }
}

impl TestSource for Shortest {
    fn count(&self) -> u64 {
        self.count
    }

    fn word(&self, context: &TestContext, index: u64, _: u64) -> Word {
        nth_word(index, context.graph.symbols)
    }
}
