//! The states and transitions of an automaton, with its weights as text.

use serde::{Deserialize, Serialize};

use crate::model::word::Symbol;

/// States and symbols are places in `states` and `alphabet`. What is left out is zero.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Graph {
    pub alphabet: Vec<String>,
    pub states: Vec<String>,
    pub initial: Vec<(u32, String)>,
    pub finals: Vec<(u32, String)>,
    pub edges: Vec<Edge>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Edge {
    pub from: u32,
    pub symbol: Symbol,
    pub to: u32,
    pub weight: String,
}

impl Edge {
    /// The symbol of an ε-transition. A [`Model`](super::Model) has none.
    pub const EPSILON: Symbol = Symbol::MAX;
}

impl Graph {
    /// Whether some path with no weight `zero` leads from an initial state to a final one.
    pub fn has_path(&self, zero: &str) -> bool {
        let mut targets = vec![Vec::new(); self.states.len()];
        for edge in self.edges.iter().filter(|edge| edge.weight != zero) {
            targets[edge.from as usize].push(edge.to);
        }
        let marked = |ends: &[(u32, String)]| -> Vec<u32> {
            ends.iter().filter(|(_, weight)| weight != zero).map(|(state, _)| *state).collect()
        };
        let mut is_reached = vec![false; self.states.len()];
        let mut open = marked(&self.initial);
        while let Some(state) = open.pop() {
            is_reached[state as usize] = true;
            open.append(&mut targets[state as usize]);
        }
        marked(&self.finals).iter().any(|&state| is_reached[state as usize])
    }

    /// The size of the edges, if each names its states and its symbol.
    pub fn spelled_bytes(&self) -> usize {
        let name = |state: u32| self.states[state as usize].len();
        let size = |edge: &Edge| name(edge.from) + self.alphabet[edge.symbol as usize].len() + name(edge.to);
        self.edges.iter().map(|edge| size(edge) + edge.weight.len()).sum()
    }

    pub fn weights(&self) -> impl Iterator<Item = &str> {
        let ends = self.initial.iter().chain(&self.finals).map(|(_, weight)| weight);
        ends.chain(self.edges.iter().map(|edge| &edge.weight)).map(String::as_str)
    }
}
