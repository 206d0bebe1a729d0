//! The states and transitions of a model as lists: what a file says, and what the store keeps.

use serde::{Deserialize, Serialize};

use super::machine::{ReplyShares, SeenCounts};
use super::word::Symbol;

/// States and symbols are places in `states` and `alphabet`. What is left out is zero.
///
/// A machine's start is its one initial state. A Mealy machine's outputs are the weights of its edges, and any other
/// machine's are its final weights. Its other weights are empty text.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Graph<W = String> {
    pub alphabet: Vec<String>,
    pub states: Vec<String>,
    pub initial: Vec<(u32, W)>,
    pub finals: Vec<(u32, W)>,
    pub edges: Vec<Edge<W>>,
    /// These two are stored beside the graph, whose own stored form is older.
    #[serde(skip)]
    pub shares: ReplyShares,
    #[serde(skip)]
    pub seen: SeenCounts,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Edge<W = String> {
    pub from: u32,
    pub symbol: Symbol,
    pub to: u32,
    pub weight: W,
}

/// The symbol of an ε-transition. A [`Model`](super::Model) has none.
pub(crate) const EPSILON_SYMBOL: Symbol = Symbol::MAX;

impl<W> Edge<W> {
    pub fn with_weight<V>(&self, weight: V) -> Edge<V> {
        Edge { from: self.from, symbol: self.symbol, to: self.to, weight }
    }
}

impl<W> Default for Graph<W> {
    fn default() -> Self {
        Self {
            alphabet: Vec::new(),
            states: Vec::new(),
            initial: Vec::new(),
            finals: Vec::new(),
            edges: Vec::new(),
            shares: ReplyShares::new(),
            seen: SeenCounts::new(),
        }
    }
}

impl<W> Graph<W> {
    pub fn weights(&self) -> impl Iterator<Item = &W> {
        let ends = self.initial.iter().chain(&self.finals).map(|(_, weight)| weight);
        ends.chain(self.edges.iter().map(|edge| &edge.weight))
    }

    /// The same graph with each weight converted.
    #[cfg(feature = "server")]
    pub fn try_map<'a, V>(
        &'a self,
        convert: impl Fn(&'a W) -> crate::error::Result<V>,
    ) -> crate::error::Result<Graph<V>> {
        let end = |(state, weight): &'a (u32, W)| convert(weight).map(|weight| (*state, weight));
        let edge = |edge: &'a Edge<W>| convert(&edge.weight).map(|weight| edge.with_weight(weight));
        Ok(Graph {
            alphabet: self.alphabet.clone(),
            states: self.states.clone(),
            initial: self.initial.iter().map(end).collect::<Result<_, _>>()?,
            finals: self.finals.iter().map(end).collect::<Result<_, _>>()?,
            edges: self.edges.iter().map(edge).collect::<Result<_, _>>()?,
            shares: self.shares.clone(),
            seen: self.seen.clone(),
        })
    }

    /// Whether some path leads from an initial state to a final one, by weights that are not zero.
    pub fn has_path(&self, is_zero: impl Fn(&W) -> bool) -> bool {
        let mut targets = vec![Vec::new(); self.states.len()];
        for edge in self.edges.iter().filter(|edge| !is_zero(&edge.weight)) {
            targets[edge.from as usize].push(edge.to);
        }
        let marked = |ends: &[(u32, W)]| -> Vec<u32> {
            ends.iter().filter(|(_, weight)| !is_zero(weight)).map(|(state, _)| *state).collect()
        };
        let mut is_reached = vec![false; self.states.len()];
        let mut open = marked(&self.initial);
        while let Some(state) = open.pop() {
            is_reached[state as usize] = true;
            open.append(&mut targets[state as usize]);
        }
        marked(&self.finals).iter().any(|&state| is_reached[state as usize])
    }
}
