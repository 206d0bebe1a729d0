//! Weighs many words, sharing work between those with a common prefix or suffix.
//!
//! It keeps the row of each prefix and the column of each suffix that it has met, in two tries.
//! A word that they cover between them costs one dot product. For the others, each trie grows by
//! the steps that most words of the batch are waiting for. So the cells of a table S·E cost
//! |S| + |E| steps, without the evaluator being told S and E.

use std::sync::Arc;

use hashbrown::HashMap;

use super::automaton::Automaton;
use crate::algebra::linear::{Side, Vector};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::{Symbol, Word};

/// The tries start again when they hold this many bytes.
const CAPACITY: u64 = 256 << 20;
/// The size of a vector is guessed from this many of its entries.
const ENTRIES_MEASURED: usize = 8;

/// A step from a vector that is no longer than this counts as cheap.
const CHEAP_ENTRIES: usize = 2048;

/// A node of a trie, and a symbol to leave it by.
type TrieEdge = (u32, Symbol);

struct Trie<W> {
    vectors: Vec<Vector<W>>,
    children: HashMap<TrieEdge, u32>,
}

pub(crate) struct Evaluator<S: Semiring> {
    automaton: Arc<Automaton<S>>,
    /// One for each [`Side`].
    tries: [Trie<S::Weight>; 2],
    bytes: u64,
}

/// A word's node in each trie, and the middle that neither covers.
struct Cover<'a> {
    prefix: u32,
    suffix: u32,
    middle: &'a [Symbol],
}

impl Cover<'_> {
    fn edges(&self) -> Option<[TrieEdge; 2]> {
        Some([(self.prefix, *self.middle.first()?), (self.suffix, *self.middle.last()?)])
    }

    fn advance<W>(&mut self, [prefixes, suffixes]: &[Trie<W>; 2]) {
        while let Some(&node) = self.edges().and_then(|edges| prefixes.children.get(&edges[0])) {
            self.prefix = node;
            self.middle = &self.middle[1..];
        }
        while let Some(&node) = self.edges().and_then(|edges| suffixes.children.get(&edges[1])) {
            self.suffix = node;
            self.middle = &self.middle[..self.middle.len() - 1];
        }
    }
}

impl<S: Semiring> Evaluator<S> {
    pub fn new(automaton: Arc<Automaton<S>>) -> Self {
        let trie = |side| Trie { vectors: vec![automaton.start(side).clone()], children: HashMap::new() };
        Self { tries: [Side::Row, Side::Column].map(trie), automaton, bytes: 0 }
    }

    pub fn weights(&mut self, words: &[Word], budget: Budget) -> Result<Vec<S::Weight>> {
        if self.bytes > CAPACITY {
            *self = Self::new(self.automaton.clone());
        }
        let mut covers: Vec<Cover> = words.iter().map(|word| Cover { prefix: 0, suffix: 0, middle: word }).collect();
        let mut open: Vec<&mut Cover> = covers.iter_mut().collect();
        loop {
            for cover in open.iter_mut() {
                cover.advance(&self.tries);
            }
            open.retain(|cover| !cover.middle.is_empty());
            let steps = wanted(&open, &self.tries);
            if steps.is_empty() || self.bytes > CAPACITY {
                break;
            }
            self.grow(&steps, budget)?;
        }
        let automaton = &self.automaton;
        let [prefixes, suffixes] = &self.tries;
        let row = |cover: &Cover| &prefixes.vectors[cover.prefix as usize];
        let column = |cover: &Cover| &suffixes.vectors[cover.suffix as usize];
        let covered =
            |cover: &Cover| cover.middle.is_empty().then(|| row(cover).dot(&automaton.semiring, column(cover)));
        let alone = |cover: &Cover| {
            Ok(automaton
                .run(Side::Row, row(cover).clone(), cover.middle, budget)?
                .dot(&automaton.semiring, column(cover)))
        };
        let cost = automaton.states.min(1000);
        budget
            .map(&covers, cost, covered)?
            .into_iter()
            .zip(&covers)
            .map(|(weight, cover)| weight.map_or_else(|| alone(cover), Ok))
            .collect()
    }

    fn grow(&mut self, steps: &[(usize, TrieEdge)], budget: Budget) -> Result<()> {
        let semiring = &self.automaton.semiring;
        let vectors = budget.map(steps, self.automaton.step_cost(), |&(side, (node, symbol))| {
            self.automaton.step([Side::Row, Side::Column][side], &self.tries[side].vectors[node as usize], symbol)
        })?;
        for (&(side, edge), vector) in steps.iter().zip(vectors) {
            let largest = vector
                .entries(semiring)
                .take(ENTRIES_MEASURED)
                .map(|(_, weight)| semiring.bits(weight) / 8)
                .max()
                .unwrap_or(0);
            self.bytes += 64 + vector.stored() as u64 * (size_of::<S::Weight>() as u64 + largest.min(CAPACITY));
            let trie = &mut self.tries[side];
            trie.children.insert(edge, trie.vectors.len() as u32);
            trie.vectors.push(vector);
        }
        Ok(())
    }
}

/// For each open word, the more popular of its two next steps, for what it costs. A long middle that shares neither
/// is left to be run alone, so that it does not fill the tries.
fn wanted<W: Clone>(open: &[&mut Cover], tries: &[Trie<W>; 2]) -> Vec<(usize, TrieEdge)> {
    let mut votes: HashMap<(usize, TrieEdge), usize> = HashMap::new();
    for edges in open.iter().filter_map(|cover| cover.edges()) {
        for step in edges.into_iter().enumerate() {
            *votes.entry(step).or_default() += 1;
        }
    }
    let choice = |cover: &&mut Cover| {
        let [before, after] = cover.edges()?;
        let steps = [(0, before), (1, after)];
        let [row, column] =
            steps.map(|(side, (node, _))| tries[side].vectors[node as usize].stored().max(CHEAP_ENTRIES));
        let step = steps[usize::from(votes[&steps[1]] * row >= votes[&steps[0]] * column)];
        (votes[&step] > 1 || cover.middle.len() <= 2).then_some(step)
    };
    let mut steps: Vec<_> = open.iter().filter_map(choice).collect();
    steps.sort_unstable();
    steps.dedup();
    steps
}
