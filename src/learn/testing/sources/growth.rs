//! The words s·A^d·e of the Wp-method (Fujiwara and others, 1991), for a state just past a known one.
//!
//! Depths 1 and 2 come first, from the newest state back, because where the hypothesis has just
//! grown there is often more. Each middle is tried with two endings: that of the state which it
//! should reach, and that of the state where it began, which finds a pair of brackets.

use fastrand::Rng;

use super::source::{TestContext, TestSource, shuffled};
use crate::learn::testing::graph::{GraphState, Move, StateGraph, pick};
use crate::model::word::{Symbol, Word, extended, nth_word};

const ENDINGS: u64 = 2;
/// Over a larger alphabet, one symbol stands for its class.
const MOST_SYMBOLS: usize = 16;
/// From this many of the newest states, an unusual way into a sink counts as a state of its own.
const NEWEST: usize = 2;

pub(crate) struct Growth {
    starts: Vec<Origin>,
    /// The groups of symbols that the middles are made of.
    letters: Vec<Vec<Symbol>>,
    /// For one start, the middles of one or two letters, and those of three.
    near: u64,
    far: u64,
}

struct Origin {
    word: Word,
    state: Option<usize>,
}

impl Growth {
    pub fn new(context: &TestContext) -> Self {
        let graph = &context.graph;
        let mut starts = Vec::new();
        let open = graph.newest_first.iter().copied().filter(|&state| !graph.is_sink(Some(state)));
        for (age, state) in open.enumerate() {
            if age < NEWEST {
                starts.extend(unusual_ends(graph, state));
            }
            starts.push(Origin { word: graph.states[state].access.clone(), state: Some(state) });
        }
        let letters = if graph.symbols <= MOST_SYMBOLS {
            (0..graph.symbols as Symbol).map(|symbol| vec![symbol]).collect()
        } else {
            graph.classes.clone()
        };
        let count = letters.len() as u64;
        Self { starts, letters, near: count + count.pow(2), far: count.pow(3) }
    }
}

/// The moves from `state` into a sink, but for the commonest. One that gives another output may be a step ahead.
fn unusual_ends(graph: &StateGraph, state: usize) -> Vec<Origin> {
    let GraphState { access, moves, .. } = &graph.states[state];
    let mut ends: Vec<&Move> = moves.iter().filter(|step| graph.is_sink(step.target)).collect();
    ends.sort_by_cached_key(|step| step.symbols.len());
    ends.pop();
    ends.iter().map(|step| Origin { word: extended(access, step.symbols[0]), state: step.target }).collect()
}

impl TestSource for Growth {
    fn count(&self) -> u64 {
        (self.near + self.far).saturating_mul(self.starts.len() as u64 * ENDINGS)
    }

    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word {
        let rng = &mut Rng::with_seed(seed);
        let graph = &context.graph;
        let starts = self.starts.len() as u64;
        let ends_as_it_began = index % ENDINGS == 1;
        let index = index / ENDINGS;
        let (start, middle) = match index.checked_sub(starts * self.near) {
            None => (index / self.near, shuffled(index % self.near, self.near, context.seed)),
            Some(index) => {
                let place = shuffled(index, starts.saturating_mul(self.far), context.seed);
                (place / self.far, self.near + place % self.far)
            }
        };
        let Origin { word, state } = &self.starts[start as usize];
        let letters = nth_word(1 + middle, self.letters.len());
        let middle: Word = letters.iter().map(|&letter| *pick(rng, &self.letters[letter as usize])).collect();
        let ending = match state.and_then(|state| graph.states[state].identifiers.first()) {
            Some(own) if ends_as_it_began => own,
            _ => graph.ending(rng, state.and_then(|state| graph.run(state, &middle))),
        };
        [word, &middle, ending].concat()
    }
}
