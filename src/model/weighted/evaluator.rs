//! Weighs many words, sharing work between those with a common prefix or suffix.
//!
//! It keeps the row of each prefix and the column of each suffix that it has met, in two tries.
//! A word that they cover between them costs one dot product. For the others, each trie grows by
//! the steps that most words of the batch are waiting for. So the cells of a table S·E cost
//! |S| + |E| steps, without the evaluator being told S and E.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::automaton::Automaton;
use crate::algebra::linear::{Side, Vector};
use crate::algebra::semiring::Semiring;
use crate::budget::{Budget, update_all};
use crate::error::Result;
use crate::model::word::{NodeId, Symbol, Word, WordTree};

/// The tries start again when they hold this many bytes.
const CAPACITY: u64 = 256 << 20;
/// The size of a vector is guessed from this many of its entries.
const ENTRIES_MEASURED: usize = 8;

/// A step from a vector that is no longer than this counts as cheap.
const CHEAP_ENTRIES: usize = 2048;

/// Following a word through the tries costs about as much as this many multiplications.
const COST_A_COVER: usize = 64;

/// From this size on, the products are taken in an order in which this many rows stay in the cache for each column.
const FEWEST_STATES_TO_SORT: usize = 128;
const ROWS_IN_CACHE: u32 = 32;

/// A node of a trie, and a symbol to leave it by.
type TrieEdge = (NodeId, Symbol);

struct Trie {
    /// For each node, how many weights its vector stores.
    sizes: Vec<usize>,
    tree: WordTree,
}

pub(crate) struct Evaluator<S: Semiring> {
    automaton: Arc<Automaton<S>>,
    /// One for each [`Side`].
    tries: [Trie; 2],
    /// For each trie, the vector of each node.
    vectors: [Vec<Vector<S::Weight>>; 2],
    bytes: u64,
}

/// A word's node in each trie, and the middle that neither covers.
struct Cover<'a> {
    prefix: NodeId,
    suffix: NodeId,
    middle: &'a [Symbol],
}

impl Trie {
    /// The edge must be new.
    fn add(&mut self, (node, symbol): TrieEdge, size: usize) {
        self.tree.grow(node, symbol);
        self.sizes.push(size);
    }
}

impl<'a> Cover<'a> {
    fn none_of(words: &'a [Word]) -> Vec<Self> {
        words.iter().map(|word| Self { prefix: 0, suffix: 0, middle: word }).collect()
    }
    fn edges(&self) -> Option<[TrieEdge; 2]> {
        Some([(self.prefix, *self.middle.first()?), (self.suffix, *self.middle.last()?)])
    }

    fn advance(&mut self, [prefixes, suffixes]: &[Trie; 2]) {
        while let [first, rest @ ..] = self.middle
            && let Some(node) = prefixes.tree.child(self.prefix, *first)
        {
            self.prefix = node;
            self.middle = rest;
        }
        while let [rest @ .., last] = self.middle
            && let Some(node) = suffixes.tree.child(self.suffix, *last)
        {
            self.suffix = node;
            self.middle = rest;
        }
    }
}

impl<S: Semiring> Evaluator<S> {
    pub fn new(automaton: Arc<Automaton<S>>) -> Self {
        let sides = [Side::Row, Side::Column];
        let tries = sides.map(|side| Trie { sizes: vec![automaton.start(side).stored()], tree: WordTree::new() });
        Self { tries, vectors: sides.map(|side| vec![automaton.start(side).clone()]), automaton, bytes: 0 }
    }

    pub fn weights(&mut self, words: &[Word], budget: Budget) -> Result<Vec<S::Weight>> {
        if self.bytes > CAPACITY {
            *self = Self::new(self.automaton.clone());
        }
        let mut covers = Cover::none_of(words);
        let mut open: Vec<&mut Cover> = covers.iter_mut().collect();
        loop {
            let steps = wanted(&mut open, &self.tries);
            if steps.is_empty() || self.bytes > CAPACITY {
                break;
            }
            for alike in
                steps.chunk_by(|(side, (_, symbol)), (other_side, (_, other))| (side, symbol) == (other_side, other))
            {
                let (side, (_, symbol)) = alike[0];
                let nodes: Vec<NodeId> = alike.iter().map(|&(_, (node, _))| node).collect();
                self.grow(side, &nodes, symbol, budget)?;
            }
        }
        let automaton = &self.automaton;
        let [rows, columns] = &self.vectors;
        let row = |cover: &Cover| &rows[cover.prefix as usize];
        let column = |cover: &Cover| &columns[cover.suffix as usize];
        let covered =
            |cover: &Cover| cover.middle.is_empty().then(|| row(cover).dot(&automaton.semiring, column(cover)));
        let mut order: Vec<usize> = (0..covers.len()).collect();
        if automaton.states >= FEWEST_STATES_TO_SORT {
            order.sort_by_cached_key(|&place| (covers[place].prefix / ROWS_IN_CACHE, covers[place].suffix));
        }
        let mut products = vec![None; covers.len()];
        for (product, place) in
            budget.map(&order, automaton.states.min(1000), |&place| covered(&covers[place]))?.into_iter().zip(order)
        {
            products[place] = product;
        }
        let mut weights = Vec::with_capacity(covers.len());
        for (weight, cover) in products.into_iter().zip(&covers) {
            weights.push(match weight {
                Some(weight) => weight,
                None => automaton
                    .run(Side::Row, row(cover).clone(), cover.middle, budget)?
                    .dot(&automaton.semiring, column(cover)),
            });
        }
        Ok(weights)
    }

    /// Gives each of some `nodes` of the trie of one `side` its child by `symbol`.
    fn grow(&mut self, side: usize, nodes: &[NodeId], symbol: Symbol, budget: Budget) -> Result<()> {
        let semiring = &self.automaton.semiring;
        let starts: Vec<_> = nodes.iter().map(|&node| &self.vectors[side][node as usize]).collect();
        let vectors = self.automaton.step_all([Side::Row, Side::Column][side], &starts, symbol, budget)?;
        for (&node, vector) in nodes.iter().zip(vectors) {
            let largest = vector
                .entries(semiring)
                .take(ENTRIES_MEASURED)
                .map(|(_, weight)| semiring.bits(weight) / 8)
                .max()
                .unwrap_or(0);
            self.bytes += 64 + vector.stored() as u64 * (size_of::<S::Weight>() as u64 + largest.min(CAPACITY));
            self.tries[side].add((node, symbol), vector.stored());
            self.vectors[side].push(vector);
        }
        Ok(())
    }
}

/// Covers the `open` words as far as the tries go. For each that is still open, it gives the more popular of its two next
/// steps, for what it costs. A long middle that shares neither is left to be run alone, so that it does not fill the tries.
fn wanted(open: &mut Vec<&mut Cover>, tries: &[Trie; 2]) -> Vec<(usize, TrieEdge)> {
    update_all(open, COST_A_COVER, |(_, cover)| cover.advance(tries));
    open.retain(|cover| !cover.middle.is_empty());
    let mut votes: HashMap<(usize, TrieEdge), usize> = HashMap::new();
    for edges in open.iter().filter_map(|cover| cover.edges()) {
        for step in edges.into_iter().enumerate() {
            *votes.entry(step).or_default() += 1;
        }
    }
    let choice = |cover: &&mut Cover| {
        let [before, after] = cover.edges()?;
        let steps = [(0, before), (1, after)];
        let [row, column] = steps.map(|(side, (node, _))| tries[side].sizes[node as usize].max(CHEAP_ENTRIES));
        let step = steps[usize::from(votes[&steps[1]] * row >= votes[&steps[0]] * column)];
        (votes[&step] > 1 || cover.middle.len() <= 2).then_some(step)
    };
    let chosen: HashSet<_> = open.iter().filter_map(choice).collect();
    let mut steps = Vec::from_iter(chosen);
    steps.sort_unstable_by_key(|&(side, (node, symbol))| (side, symbol, node));
    steps
}
