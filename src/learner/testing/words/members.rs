//! Each symbol in each state, for a symbol that only seems to be like the others of its class.
//!
//! After the symbol, the word goes on as it could after one of that state's other symbols, by each
//! class in turn. So a rare first byte is found even if it accepts only some of the usual second bytes.

use fastrand::Rng;

use super::generator::{Generator, Material, shuffled};
use crate::learner::testing::graph::pick;
use crate::word::{Symbol, Word};

/// A symbol is in the alphabet for a reason, so one word in this many goes to those that the hypothesis has no use for.
const UNUSED_RARITY: u64 = 3;

pub(crate) struct Members {
    contexts: Vec<Context>,
    /// The symbols that lead only to a sink.
    unused: Vec<Symbol>,
}

/// A word reaches `state`, has the symbol under test, and goes on from `sibling` by one of `class`.
struct Context {
    state: usize,
    sibling: usize,
    class: usize,
}

impl Members {
    pub fn new(material: &Material) -> Self {
        let graph = &material.graph;
        let mut contexts = Vec::new();
        for &state in &graph.open {
            let mut siblings: Vec<usize> = graph.states[state].moves.iter().filter_map(|step| step.target).collect();
            siblings.sort_unstable();
            siblings.dedup();
            for sibling in siblings {
                let leads_on = |&class: &usize| !graph.is_sink(graph.next(sibling, graph.classes[class][0]));
                contexts.extend((0..graph.classes.len()).filter(leads_on).map(|class| Context {
                    state,
                    sibling,
                    class,
                }));
            }
        }
        let is_unused = |&symbol: &Symbol| graph.open.iter().all(|&state| graph.is_sink(graph.next(state, symbol)));
        let unused = (0..graph.symbols as Symbol).filter(is_unused).collect();
        Self { contexts, unused }
    }

    /// Goes through every context with every number below `symbols`.
    fn pair(&self, index: u64, symbols: usize, seed: u64) -> (&Context, Symbol) {
        let symbols = symbols as u64;
        let all = self.contexts.len() as u64 * symbols;
        let place = shuffled(index % all, all, seed);
        (&self.contexts[(place / symbols) as usize], (place % symbols) as Symbol)
    }
}

impl Generator for Members {
    /// It starts again at its end, with other members of each class.
    fn count(&self) -> u64 {
        if self.contexts.is_empty() { 0 } else { u64::MAX }
    }

    fn word(&self, material: &Material, index: u64, rng: &mut Rng) -> Word {
        let graph = &material.graph;
        let (context, member) = if self.unused.is_empty() {
            self.pair(index, graph.symbols, material.seed)
        } else if index.is_multiple_of(UNUSED_RARITY) {
            let (context, place) = self.pair(index / UNUSED_RARITY, self.unused.len(), material.seed);
            (context, self.unused[place as usize])
        } else {
            self.pair(index - index.div_ceil(UNUSED_RARITY), graph.symbols, material.seed)
        };
        let onward = *pick(rng, &graph.classes[context.class]);
        let ending = graph.ending(rng, graph.next(context.sibling, onward));
        [&graph.states[context.state].access[..], &[member, onward], ending].concat()
    }
}
