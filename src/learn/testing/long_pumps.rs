//! One very long word for each cycle of the hypothesis, for a limit such as 255 or 4,096.
//!
//! A hypothesis that has a cycle says that it can be taken for ever. A black box with a limit disagrees at some length,
//! and mostly at every greater one. So one word for each cycle finds the limit, wherever it is.

use hashbrown::{HashMap, HashSet};

use super::graph::StateGraph;
use crate::model::word::{LONGEST_CYCLE, Search, Symbol, Word, extended};

/// Just past 4,096; and below 4,300, from where Python refuses to read a number.
pub(crate) const LONG_PUMP: usize = 4200;
/// A long cycle still gets past 1,024 repeats.
const FEWEST_REPEATS_OF_A_LONG_PUMP: usize = 1050;
/// Where the pumps must share their symbols, each still gets past 256 repeats.
const FEWEST_REPEATS: usize = 320;
/// The cycles are looked for in this many states, and each search for one ends after as many.
const MOST_STATES: usize = 256;
/// Most sinks only refuse, so no more than this many of their symbols are pumped.
const SYMBOLS_OF_A_SINK: usize = 4;

/// What the pumps may cost.
pub(super) struct PumpLimits {
    pub count: u64,
    /// The length that none may pass, if it is not the usual one.
    pub length: Option<usize>,
    /// Their symbols together, where each has its price.
    pub symbols: Option<u64>,
}

struct Cycle {
    state: usize,
    factor: Word,
}

/// Those that a limit is likeliest on come first.
pub(super) fn long_pumps(graph: &StateGraph, limits: &PumpLimits) -> Vec<Word> {
    let mut cycles = if limits.count == 0 { Vec::new() } else { cycles(graph) };
    cycles.truncate(limits.count as usize);
    let mut symbols_left = limits.symbols.map_or(usize::MAX, |symbols| symbols as usize);
    let share = symbols_left / cycles.len().max(1);
    let mut words = Vec::new();
    for Cycle { state, factor } in &cycles {
        let access = &graph.states[*state].access[..];
        let ending = graph.states[*state].identifiers.first().map_or(&[][..], Vec::as_slice);
        let around = access.len() + ending.len();
        let repeats_within = |length: usize| length.saturating_sub(around) / factor.len();
        let usual = (LONG_PUMP / factor.len()).max(FEWEST_REPEATS_OF_A_LONG_PUMP);
        let wanted = limits.length.map_or(usual, repeats_within);
        let repeats = wanted.min(repeats_within(share).max(FEWEST_REPEATS));
        let word = [access, &factor.repeat(repeats), ending].concat();
        if repeats > 0 && word.len() <= symbols_left {
            symbols_left -= word.len();
            words.push(word);
        }
    }
    words
}

/// Each factor comes once before any comes again in another state, and each loop before its other symbols.
fn cycles(graph: &StateGraph) -> Vec<Cycle> {
    let mut ranked = Vec::new();
    let mut uses: HashMap<Word, usize> = HashMap::new();
    let mut on_a_cycle = HashSet::new();
    // A sink may be a state that accepts whatever follows, up to a limit.
    let sinks = (0..graph.states.len()).filter(|&state| graph.is_sink(Some(state)));
    for state in graph.open.iter().copied().take(MOST_STATES).chain(sinks.take(MOST_STATES)) {
        let most_symbols = if graph.is_sink(Some(state)) { SYMBOLS_OF_A_SINK } else { MOST_STATES };
        for step in &graph.states[state].moves {
            let factors: Vec<Word> = match step.target {
                Some(target) if target != state && graph.is_sink(Some(target)) => continue,
                Some(target) if target != state => {
                    if on_a_cycle.contains(&(state, step.symbols[0])) {
                        continue;
                    }
                    let Some(back) = shortest_path(graph, target, state) else { continue };
                    let factor = [&step.symbols[..1], &back].concat();
                    on_a_cycle.extend(moves_along(graph, state, &factor));
                    vec![factor]
                }
                // Nothing is known of a gap, so it may be a loop too.
                _ => step.symbols.iter().take(most_symbols).map(|&symbol| vec![symbol]).collect(),
            };
            for (place, factor) in factors.into_iter().enumerate() {
                let earlier = uses.entry(factor.clone()).or_default();
                ranked.push(((*earlier, place), Cycle { state, factor }));
                *earlier += 1;
            }
        }
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, cycle)| cycle).collect()
}

/// Each state that `word` passes from `state`, with the symbol that leaves it.
fn moves_along(graph: &StateGraph, state: usize, word: &[Symbol]) -> Vec<(usize, Symbol)> {
    (0..word.len()).filter_map(|length| Some((graph.run(state, &word[..length])?, word[length]))).collect()
}

/// `None` if there is no short one.
fn shortest_path(graph: &StateGraph, from: usize, to: usize) -> Option<Word> {
    let mut search = Search::from(from);
    let mut reached: HashSet<usize> = HashSet::from([from]);
    while let Some((place, state)) = search.next().filter(|&(place, _)| place < MOST_STATES) {
        for step in &graph.states[state].moves {
            match step.target {
                Some(target) if target == to => {
                    let path = extended(&search.word(place), step.symbols[0]);
                    return (path.len() < LONGEST_CYCLE).then_some(path);
                }
                Some(target) if reached.insert(target) => search.push(place, step.symbols[0], target),
                _ => {}
            }
        }
    }
    None
}
