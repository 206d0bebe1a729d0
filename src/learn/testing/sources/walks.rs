//! Walks that keep out of the sinks, for a difference deep in a protocol.
//!
//! A protocol closes on most wrong moves, so a uniform word tests its first few symbols and no more.
//! A walk tests a new path with every step. Most of the walks then leave the known paths, and go on
//! as if they had not, because a state that is still hidden usually passes for a sink.

use fastrand::Rng;

use super::source::{TestContext, TestSource, any_magnitude};
use crate::learn::testing::graph::{Accumulation, StateGraph, pick};
use crate::model::word::Word;

const LONGEST_WALK: usize = 32;
/// Steps along known paths before a walk leaves them, and afterwards.
const LONGEST_APPROACH: u32 = 3;
const LONGEST_DETOUR: u32 = 3;
const LONGEST_RETURN: u32 = 6;
/// One walk in this many starts in any state, which may be a sink.
const SINK_RARITY: u32 = 16;

pub(crate) struct Walks;

impl TestSource for Walks {
    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word {
        let rng = &mut Rng::with_seed(seed);
        let graph = &context.graph;
        let start = if rng.u32(..SINK_RARITY) == 0 { *pick(rng, &graph.newest_first) } else { graph.open_state(rng) };
        let mut word = graph.states[start].access.clone();
        let end = match index % 4 {
            0 => {
                let steps = 1 + any_magnitude(rng, LONGEST_WALK);
                graph.walk(rng, Some(start), steps, &mut word)
            }
            1 => crossover(graph, rng, start, &mut word),
            _ => detour(graph, rng, start, &mut word),
        };
        word.extend(graph.ending(rng, end));
        // Where outputs add up, more symbols hide nothing and may show more.
        if graph.outputs == Accumulation::Add && rng.bool() {
            word.extend((0..LONGEST_DETOUR).map(|_| graph.active_symbol(rng)));
        }
        word
    }
}

/// Adds the start of one walk and the end of another, and gives the state in which that other ends.
/// Where two paths seem to have joined, one of them may really go on as a third does.
fn crossover(graph: &StateGraph, rng: &mut Rng, start: usize, word: &mut Word) -> Option<usize> {
    let steps = rng.u32(1..=LONGEST_APPROACH) as usize;
    graph.walk(rng, Some(start), steps, word);
    let other = graph.walk(rng, Some(start), steps, &mut Word::new());
    let steps = rng.u32(1..=LONGEST_RETURN) as usize;
    graph.walk(rng, other, steps, word)
}

/// Adds a walk with some blind symbols in it, and gives the state in which it supposes itself to end.
fn detour(graph: &StateGraph, rng: &mut Rng, start: usize, word: &mut Word) -> Option<usize> {
    let steps = if rng.bool() { 0 } else { rng.u32(1..=LONGEST_APPROACH) };
    let left_at = graph.walk(rng, Some(start), steps as usize, word);
    for _ in 0..rng.u32(1..=LONGEST_DETOUR) {
        word.push(if rng.bool() { graph.active_symbol(rng) } else { graph.typical_symbol(rng) });
    }
    // The blind symbols may have done nothing, or what some others do, or anything.
    let supposed = match rng.u8(..3) {
        0 => left_at,
        1 => {
            let skipped = rng.u32(1..=2) as usize;
            graph.walk(rng, left_at, skipped, &mut Word::new())
        }
        _ => Some(graph.open_state(rng)),
    };
    let steps = rng.u32(..=LONGEST_RETURN);
    graph.walk(rng, supposed, steps as usize, word)
}
