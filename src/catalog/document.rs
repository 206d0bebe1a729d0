//! An automaton as text: what formats read and write, and what the store keeps.

use serde::{Deserialize, Serialize};

use super::graph::Graph;
use super::kind::ModelKind;
use super::spec::KindName;
use crate::error::{Code, Result};

pub(crate) struct Document {
    pub kind: ModelKind,
    pub graph: Graph,
}

/// The stored form. The encoding is positional, so a change is a new variant.
#[derive(Serialize, Deserialize)]
enum Stored<S, G> {
    V1(S, G),
}

impl Document {
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(&Stored::V1(self.kind.written(), &self.graph)).expect("a document is plain data")
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let unreadable = |error| Code::Internal.because(format!("a stored automaton is unreadable: {error}"));
        let Stored::<KindName, Graph>::V1(written, graph) = postcard::from_bytes(bytes).map_err(unreadable)?;
        Ok(Self { kind: ModelKind::new(written)?, graph })
    }
}
