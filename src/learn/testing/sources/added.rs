//! The sources that a user has added, which take turns.

use std::sync::Arc;

use super::source::{TestContext, TestSource};
use crate::model::word::Word;

#[derive(Clone, Default)]
pub(crate) struct Added(pub Vec<Arc<dyn TestSource>>);

impl TestSource for Added {
    fn count(&self) -> u64 {
        let most = self.0.iter().map(|source| source.count()).max().unwrap_or(0);
        most.saturating_mul(self.0.len() as u64)
    }

    /// A source that has no more words gives the empty one, which is known.
    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word {
        let sources = self.0.len() as u64;
        let source = &self.0[(index % sources) as usize];
        if index / sources < source.count() { source.word(context, index / sources, seed) } else { Word::new() }
    }
}
