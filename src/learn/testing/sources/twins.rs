//! Each way into a state, and then a wrong symbol, for two states that the hypothesis takes for one.
//!
//! The table knows a state by one word. Another way in may really lead to a twin, which allows a
//! symbol that the state refuses, or the reverse. So the word goes on as if the symbol had been a right one.

use fastrand::Rng;

use super::source::{TestContext, TestSource};
use crate::learn::testing::graph::pick;
use crate::model::word::{Word, extended};

/// Steps along known paths before the wrong symbol, and after it.
const MOST_STEPS: u32 = 2;

pub(crate) struct Twins {
    has_moves: bool,
}

impl Twins {
    pub fn new(context: &TestContext) -> Self {
        Self { has_moves: !context.graph.progress.is_empty() }
    }
}

impl TestSource for Twins {
    fn count(&self) -> u64 {
        if self.has_moves { u64::MAX } else { 0 }
    }

    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word {
        let rng = &mut Rng::with_seed(seed);
        let graph = &context.graph;
        let (state, place) = graph.progress[(index % graph.progress.len() as u64) as usize];
        let way_in = &graph.states[state].moves[place];
        let mut word = extended(&graph.states[state].access, *pick(rng, &way_in.symbols));
        let before = few_steps(rng);
        let reached = graph.walk(rng, way_in.target, before, &mut word);
        word.push(graph.typical_symbol(rng));
        let supposed = graph.walk(rng, reached, 1, &mut Word::new());
        let after = few_steps(rng);
        let end = graph.walk(rng, supposed, after, &mut word);
        word.extend(graph.ending(rng, end));
        word
    }
}

/// None, as often as not.
fn few_steps(rng: &mut Rng) -> usize {
    if rng.bool() { 0 } else { rng.u32(1..=MOST_STEPS) as usize }
}
