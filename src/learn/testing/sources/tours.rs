//! Tours that go where the least has been tried, for a state that passes for another.
//!
//! Such a state shows when the right symbol follows a transition into it. So a tour starts with a pair of a
//! transition and a symbol that few known words hold, and goes on by such pairs: one reset serves many. Since the
//! counts outlast a hypothesis, the tests of the next go to what is new in it.

use std::sync::{Mutex, PoisonError};

use fastrand::Rng;
use hashbrown::HashMap;

use super::source::{TestContext, TestSource};
use crate::learn::testing::graph::{Coverage, StateGraph, TransitionPair, pick};
use crate::model::word::{Symbol, Word, extended};

/// A tour takes the best of some pairs that are drawn for its start, and then the best of some symbols at each step.
const STARTS_DRAWN: usize = 96;
const SYMBOLS_DRAWN: usize = 32;
/// A sink may be a state that is only quiet, so its transitions get this much attention.
const IN_A_SINK: f64 = 0.05;
/// The latest tours are kept, so that one which finds a difference can be credited.
const REMEMBERED: u64 = 4096;

/// How much a transition is worth, beside one that leads further from the start.
#[derive(Clone, Copy, Debug)]
pub struct TourOdds {
    /// For a self-loop.
    pub stays: f64,
    /// For a transition that leads no further from the start.
    pub goes_back: f64,
    /// For one into a sink.
    pub ends: f64,
}

/// How a tour chooses its way. It is public for `benches/tours.rs`, which fits the numbers, and is no part of the
/// library's promise.
#[derive(Clone, Copy, Debug)]
pub struct TourStyle {
    /// For the first transition, which is the one under suspicion.
    pub first: TourOdds,
    /// For each later one.
    pub further: TourOdds,
    /// A pair that has been tried n times is worth (1 + n) to this power less.
    pub decay: i32,
    /// The steps of a tour, on average.
    pub mean_length: u32,
}

/// Tries everything, for a state that differs in one reply. Self-loops are cheap, because they lose no ground.
const THOROUGH: TourStyle = TourStyle {
    first: TourOdds { stays: 0.7, goes_back: 1.0, ends: 0.55 },
    further: TourOdds { stays: 1.6, goes_back: 0.15, ends: 0.25 },
    decay: 4,
    mean_length: 16,
};

/// Makes one odd move and then heads on, for a state that shows only at the end of a handshake.
const ONWARD: TourStyle = TourStyle {
    first: TourOdds { stays: 0.4, goes_back: 1.0, ends: 0.02 },
    further: TourOdds { stays: 0.1, goes_back: 0.15, ends: 0.08 },
    decay: 2,
    mean_length: 10,
};

impl TourStyle {
    /// The two styles that take turns.
    pub const BUILT_IN: [Self; 2] = [THOROUGH, ONWARD];
}

pub(crate) struct Tours {
    styles: [TourStyle; 2],
    planner: Mutex<Planner>,
}

struct Planner {
    /// It counts the tours too.
    coverage: Coverage,
    latest: HashMap<u64, Word>,
}

impl Tours {
    pub fn new(context: &TestContext, styles: [TourStyle; 2]) -> Self {
        let planner = Planner { coverage: context.graph.coverage.clone(), latest: HashMap::new() };
        Self { styles, planner: Mutex::new(planner) }
    }
}

impl TestSource for Tours {
    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word {
        let rng = &mut Rng::with_seed(seed);
        let mut planner = self.planner.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(word) = planner.latest.get(&index) {
            return word.clone();
        }
        let style = &self.styles[(index % 2) as usize];
        let word = planner.tour(&context.graph, style, rng);
        planner.latest.insert(index, word.clone());
        planner.latest.remove(&index.wrapping_sub(REMEMBERED));
        word
    }
}

impl Planner {
    fn tour(&mut self, graph: &StateGraph, style: &TourStyle, rng: &mut Rng) -> Word {
        let mut pair = self.first_pair(graph, style, rng);
        let mut word = extended(&graph.states[pair.state].access, pair.symbol);
        loop {
            self.coverage.add(pair);
            word.push(pair.next);
            let Some(state) = graph.next(pair.state, pair.symbol) else { return word };
            if graph.is_sink(Some(state)) || rng.u32(..style.mean_length) == 0 {
                word.extend(graph.ending(rng, graph.next(state, pair.next)));
                return word;
            }
            pair = self.next_pair(graph, style, state, pair.next, rng);
        }
    }

    fn first_pair(&self, graph: &StateGraph, style: &TourStyle, rng: &mut Rng) -> TransitionPair {
        best_of(STARTS_DRAWN, |_| {
            let state = *pick(rng, &graph.newest_first);
            let pair = TransitionPair { state, symbol: graph.any_symbol(rng), next: graph.any_symbol(rng) };
            let suspicion = if graph.is_sink(Some(state)) { IN_A_SINK } else { 1.0 };
            (pair, suspicion * style.first.of(graph, state, pair.symbol) * self.worth(graph, style, pair, rng))
        })
    }

    fn next_pair(
        &self,
        graph: &StateGraph,
        style: &TourStyle,
        state: usize,
        symbol: Symbol,
        rng: &mut Rng,
    ) -> TransitionPair {
        best_of(graph.symbols.min(SYMBOLS_DRAWN), |place| {
            let next = if graph.symbols <= SYMBOLS_DRAWN { place as Symbol } else { graph.typical_symbol(rng) };
            let pair = TransitionPair { state, symbol, next };
            (pair, self.worth(graph, style, pair, rng))
        })
    }

    /// It has a random factor, so that the seed decides among pairs that are about as good.
    fn worth(&self, graph: &StateGraph, style: &TourStyle, pair: TransitionPair, rng: &mut Rng) -> f64 {
        let odds = graph.next(pair.state, pair.symbol).map_or(1.0, |target| style.further.of(graph, target, pair.next));
        let tried = f64::from(self.coverage.count(pair));
        odds * (1.0 + rng.f64()) / (1.0 + tried).powi(style.decay)
    }
}

impl TourOdds {
    /// Symbols that do the same share their worth, so a rare reply counts for more than the usual refusal.
    fn of(&self, graph: &StateGraph, state: usize, symbol: Symbol) -> f64 {
        let step = graph.step(state, symbol);
        let depth = |state: usize| graph.states[state].access.len();
        let odds = match step.target {
            _ if graph.is_sink(Some(state)) => 1.0,
            Some(target) if target == state => self.stays,
            target if graph.is_sink(target) => self.ends,
            Some(target) if depth(target) <= depth(state) => self.goes_back,
            _ => 1.0,
        };
        odds / step.symbols.len() as f64
    }
}

/// Of `count` pairs with their worth, which are at least one.
fn best_of(count: usize, mut draw: impl FnMut(usize) -> (TransitionPair, f64)) -> TransitionPair {
    let mut best = draw(0);
    for place in 1..count {
        let other = draw(place);
        if other.1 > best.1 {
            best = other;
        }
    }
    best.0
}
