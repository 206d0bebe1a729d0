//! An automaton as text: what formats read and write, and what the store keeps.

use serde::{Deserialize, Serialize};

use super::{Kind, Spec};
use crate::{Code, Result, Symbol};

pub(crate) struct Document {
    pub kind: Kind,
    pub graph: Graph,
}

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
    pub const SILENT: Symbol = Symbol::MAX;
}

impl Graph {
    pub fn weights(&self) -> impl Iterator<Item = &str> {
        let ends = self.initial.iter().chain(&self.finals).map(|(_, weight)| weight);
        ends.chain(self.edges.iter().map(|edge| &edge.weight)).map(String::as_str)
    }
}

/// The stored form. The encoding is positional, so a change is a new variant.
#[derive(Serialize, Deserialize)]
enum Stored<S, G> {
    V1(S, G),
}

impl Document {
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(&Stored::V1(self.kind.spec(), &self.graph)).expect("a document is plain data")
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let unreadable = |error| Code::Internal.because(format!("a stored automaton is unreadable: {error}"));
        let Stored::<Spec, Graph>::V1(spec, graph) = postcard::from_bytes(bytes).map_err(unreadable)?;
        Ok(Self { kind: spec.kind()?, graph })
    }
}
