//! Each symbol in each state, for a symbol that only seems to be like the others of its class.
//!
//! After the symbol, the word goes on as it could after one of that state's other symbols, by each
//! class in turn. So a rare first byte is found even if it accepts only some of the usual second bytes.

use fastrand::Rng;

use super::source::{TestContext, TestSource, shuffled};
use crate::learn::testing::graph::pick;
use crate::model::word::{Symbol, Word};

/// A symbol is in the alphabet for a reason, so one word in this many goes to those that the hypothesis has no use for.
const UNUSED_RARITY: u64 = 3;

pub(crate) struct Members {
    positions: Vec<Position>,
    /// The symbols that lead only to a sink.
    unused: Vec<Symbol>,
}

/// A word reaches `state`, has the symbol under test, and goes on from `sibling` by one of `class`.
struct Position {
    state: usize,
    sibling: usize,
    class: usize,
}

impl Members {
    pub fn new(context: &TestContext) -> Self {
        let graph = &context.graph;
        let mut positions = Vec::new();
        for &state in &graph.open {
            let mut siblings: Vec<usize> = graph.states[state].moves.iter().filter_map(|step| step.target).collect();
            siblings.sort_unstable();
            siblings.dedup();
            for sibling in siblings {
                let leads_on = |&class: &usize| !graph.is_sink(graph.next(sibling, graph.classes[class][0]));
                positions.extend((0..graph.classes.len()).filter(leads_on).map(|class| Position {
                    state,
                    sibling,
                    class,
                }));
            }
        }
        let is_unused = |&symbol: &Symbol| graph.open.iter().all(|&state| graph.is_sink(graph.next(state, symbol)));
        let unused = (0..graph.symbols as Symbol).filter(is_unused).collect();
        Self { positions, unused }
    }

    /// Goes through every position with every number below `symbols`.
    fn pair(&self, index: u64, symbols: usize, seed: u64) -> (&Position, Symbol) {
        let symbols = symbols as u64;
        let all = self.positions.len() as u64 * symbols;
        let place = shuffled(index % all, all, seed);
        (&self.positions[(place / symbols) as usize], (place % symbols) as Symbol)
    }
}

impl TestSource for Members {
    /// It starts again at its end, with other members of each class.
    fn count(&self) -> u64 {
        if self.positions.is_empty() { 0 } else { u64::MAX }
    }

    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word {
        let rng = &mut Rng::with_seed(seed);
        let graph = &context.graph;
        let (position, member) = if self.unused.is_empty() {
            self.pair(index, graph.symbols, context.seed)
        } else if index.is_multiple_of(UNUSED_RARITY) {
            let (position, place) = self.pair(index / UNUSED_RARITY, self.unused.len(), context.seed);
            (position, self.unused[place as usize])
        } else {
            self.pair(index - index.div_ceil(UNUSED_RARITY), graph.symbols, context.seed)
        };
        let onward = *pick(rng, &graph.classes[position.class]);
        let ending = graph.ending(rng, graph.next(position.sibling, onward));
        [&graph.states[position.state].access[..], &[member, onward], ending].concat()
    }
}
