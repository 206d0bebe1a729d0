//! Repeated factors, for a difference behind a counter, which uniform words rarely drive far.

use std::ops::Range;

use fastrand::Rng;

use super::source::{TestContext, TestSource, any_magnitude, shuffled};
use crate::learn::testing::graph::{StateGraph, pick};
use crate::model::word::{Symbol, Word};

/// At most this many pairs of symbols are pumped in turn. Beyond them, pairs are drawn.
const MOST_PAIRS: u64 = 256;
/// A factor that is drawn has at most this many symbols, and the walk that it is drawn from this many.
const LONGEST_FACTOR: usize = 3;
const LONGEST_WALK: usize = 6;
/// One word in this many has all its runs pumped.
const WHOLE_RARITY: u32 = 4;
/// The longest pumps wait, so that a short counterexample is found first if there is one.
const TURNS_BEFORE_THE_LONGEST: u64 = 16;

/// A word, and its factors that are to be repeated, in order.
type Pumpable = (Word, Vec<Range<usize>>);

pub(crate) struct Pumps;

impl TestSource for Pumps {
    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word {
        let rng = &mut Rng::with_seed(seed);
        let symbols = context.graph.symbols as u64;
        if index % 2 == 1
            && let Some(turn) = (index / 2).checked_sub(TURNS_BEFORE_THE_LONGEST)
            && turn < symbols + symbols.pow(2).min(MOST_PAIRS)
        {
            return longest_pump(context, turn);
        }
        let (word, factors) = match rng.u8(..4) {
            0 => cycle(&context.graph, rng).unwrap_or_else(|| pattern(&context.graph, rng)),
            1 => pattern(&context.graph, rng),
            _ => within_a_word(context, rng),
        };
        // The word must keep its ending.
        let repeated: usize = factors.iter().map(Range::len).sum();
        let most = context.reach(index).saturating_sub(word.len()) / repeated.max(1);
        let extra = if rng.bool() { any_magnitude(rng, most) } else { rng.u64(..=most as u64) as usize };
        pumped(&word, &factors, 1 + extra)
    }
}

/// xⁿ for each symbol, and then xⁿ·yⁿ for each pair, as long as a word may be.
fn longest_pump(context: &TestContext, turn: u64) -> Word {
    let symbols = context.graph.symbols as u64;
    let Some(pair) = turn.checked_sub(symbols) else { return vec![turn as Symbol; context.longest] };
    let pair = shuffled(pair, symbols.pow(2), context.seed);
    let half = context.longest / 2;
    [vec![(pair / symbols) as Symbol; half], vec![(pair % symbols) as Symbol; half]].concat()
}

/// A word that goes once round a cycle of the hypothesis.
fn cycle(graph: &StateGraph, rng: &mut Rng) -> Option<Pumpable> {
    let mut state = graph.open_state(rng);
    let mut word = graph.states[state].access.clone();
    // Each state of the walk, and the length of the word there.
    let mut visited = Vec::new();
    loop {
        visited.push((state, word.len()));
        let symbol = graph.onward_symbol(rng, state)?;
        word.push(symbol);
        state = graph.next(state, symbol)?;
        if let Some(&(_, start)) = visited.iter().find(|(earlier, _)| *earlier == state) {
            let cycle = start..word.len();
            word.extend(graph.ending(rng, Some(state)));
            return Some((word, vec![cycle]));
        }
    }
}

/// Some symbols from some state, whatever the hypothesis says of them.
fn pattern(graph: &StateGraph, rng: &mut Rng) -> Pumpable {
    let state = if rng.bool() { 0 } else { graph.open_state(rng) };
    let mut word = graph.states[state].access.clone();
    let start = word.len();
    for _ in 0..any_magnitude(rng, LONGEST_FACTOR) {
        word.push(graph.typical_symbol(rng));
    }
    let factor = start..word.len();
    if rng.bool() {
        word.push(graph.typical_symbol(rng));
    }
    word.extend(graph.ending(rng, None));
    (word, vec![factor])
}

/// An example or a word that keeps out of the sinks, with one factor of it or several to repeat alike.
fn within_a_word(context: &TestContext, rng: &mut Rng) -> Pumpable {
    let graph = &context.graph;
    let mut word = Word::new();
    if !context.examples.is_empty() && rng.bool() {
        word.extend(pick(rng, &context.examples));
    } else {
        let steps = any_magnitude(rng, LONGEST_WALK);
        let state = graph.walk(rng, Some(0), steps, &mut word);
        word.extend(graph.ending(rng, state));
    }
    let mut factors = Vec::new();
    if rng.u32(..WHOLE_RARITY) == 0 {
        // The last symbol of every run, as in aⁿbⁿcⁿ.
        let run_ends = (1..=word.len()).filter(|&end| word.get(end) != word.get(end - 1));
        factors.extend(run_ends.map(|end| end - 1..end));
        return (word, factors);
    }
    let mut from = 0;
    while from < word.len() && (factors.is_empty() || rng.bool()) {
        let start = rng.u64(from as u64..word.len() as u64) as usize;
        from = word.len().min(start + any_magnitude(rng, LONGEST_FACTOR));
        factors.push(start..from);
    }
    (word, factors)
}

fn pumped(word: &[Symbol], factors: &[Range<usize>], times: usize) -> Word {
    let mut pumped = Word::new();
    let mut copied = 0;
    for factor in factors {
        pumped.extend(&word[copied..factor.start]);
        pumped.extend(word[factor.clone()].repeat(times));
        copied = factor.end;
    }
    pumped.extend(&word[copied..]);
    pumped
}
