//! Visits words by length, each with the vectors that it reaches in some automata.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use super::automaton::Automaton;
use crate::algebra::linear::{Side, Vector};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::{Symbol, Word};

/// The non-zero entries of several vectors, side by side.
pub(super) type Joined<W> = Vec<(usize, W)>;

pub(super) enum Visit {
    Extend,
    Skip,
    Stop,
}

/// A word, as its last step from a shorter one. The words of a long chain would fill memory if they were spelled out.
#[derive(Clone, Copy)]
pub(super) struct TrailStep {
    before: usize,
    symbol: Symbol,
    pub length: usize,
    /// Equal words have equal hashes, in any exploration.
    pub hash: u64,
}

/// The words that have been extended.
pub(super) struct Trail {
    side: Side,
    steps: Vec<TrailStep>,
}

impl Trail {
    pub fn spell(&self, mut step: TrailStep) -> Word {
        let mut word = Word::with_capacity(step.length);
        while step.length > 0 {
            word.push(step.symbol);
            step = self.steps[step.before];
        }
        if self.side == Side::Row {
            word.reverse();
        }
        word
    }

    fn after(&self, before: usize, symbol: Symbol) -> TrailStep {
        static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);
        let TrailStep { length, hash, .. } = self.steps[before];
        TrailStep { before, symbol, length: length + 1, hash: HASHER.hash_one((hash, symbol)) }
    }
}

/// Within a length, sparse vectors go first: where nothing can be subtracted, they span the others and not the reverse.
pub(super) fn explore<S: Semiring>(
    automata: &[&Automaton<S>],
    side: Side,
    budget: Budget,
    mut visit: impl FnMut(&Trail, TrailStep, &[Vector<S::Weight>]) -> Result<Visit>,
) -> Result<Trail> {
    let semiring = &automata[0].semiring;
    let symbols = automata[0].alphabet.symbols();
    let cost = automata.iter().map(|automaton| automaton.step_cost()).sum();
    let mut trail = Trail { side, steps: Vec::new() };
    let starts: Vec<_> = automata.iter().map(|automaton| automaton.start(side).clone()).collect();
    let mut level = vec![(TrailStep { before: 0, symbol: 0, length: 0, hash: 0 }, starts)];
    while !level.is_empty() {
        let mut moves = Vec::new();
        for (step, vectors) in &level {
            budget.check()?;
            match visit(&trail, *step, vectors)? {
                Visit::Extend => {
                    let place = trail.steps.len();
                    trail.steps.push(*step);
                    moves.extend(symbols.clone().map(|symbol| (trail.after(place, symbol), vectors)));
                }
                Visit::Skip => {}
                Visit::Stop => return Ok(trail),
            }
        }
        // A step from a sparse vector costs little, however large the automata are.
        let stored = |vectors: &Vec<Vector<S::Weight>>| vectors.iter().map(Vector::stored).sum::<usize>();
        let is_sparse = moves.iter().all(|(_, vectors)| stored(vectors) <= automata.len());
        let mut next = budget.map(&moves, if is_sparse { 1 } else { cost }, |&(step, vectors)| {
            let each = automata.iter().zip(vectors);
            (step, each.map(|(automaton, vector)| automaton.step(side, vector, step.symbol)).collect::<Vec<_>>())
        })?;
        next.sort_by_cached_key(|(_, vectors)| {
            vectors.iter().map(|vector| vector.entries(semiring).count()).sum::<usize>()
        });
        level = next;
    }
    Ok(trail)
}

/// The largest automaton comes first. Elimination takes the first entry as its pivot, and that is most often new there.
pub(super) fn joined<S: Semiring>(automata: &[&Automaton<S>], vectors: &[Vector<S::Weight>]) -> Joined<S::Weight> {
    let mut parts: Vec<_> = automata.iter().zip(vectors).collect();
    parts.sort_by_cached_key(|(automaton, _)| usize::MAX - automaton.states);
    let mut entries = Vec::new();
    let mut offset = 0;
    for (automaton, vector) in parts {
        entries.extend(vector.entries(&automaton.semiring).map(|(index, weight)| (offset + index, weight.clone())));
        offset += automaton.states;
    }
    entries
}
