//! Collects an automaton whose states and symbols are met one by one.

use super::reader::{Reader, malformed};
use crate::catalog::{Document, Edge, Graph, Kind};
use crate::error::Result;
use crate::word::{Names, Symbol};

/// A weight that is `None` is one.
pub(super) struct Draft<'a> {
    kind: Kind,
    pub symbols: Names,
    states: Names,
    graph: Graph,
    reader: Reader<'a>,
}

impl<'a> Draft<'a> {
    pub fn new(kind: Kind, reader: Reader<'a>) -> Self {
        Self { kind, symbols: Names::default(), states: Names::default(), graph: Graph::default(), reader }
    }

    pub fn state(&mut self, name: &str) -> Result<u32> {
        let state = self.states.intern(name);
        self.reader.limits.states(self.states.len())?;
        Ok(state)
    }

    /// A state that is not there yet, called `name` or something like it.
    pub fn fresh_state(&mut self, name: &str) -> Result<u32> {
        let numbered = (self.states.len()..).map(|number| format!("{name}_{number}"));
        let free = [name.to_owned()].into_iter().chain(numbered).find(|name| self.states.find(name).is_none());
        self.state(&free.unwrap_or_default())
    }

    pub fn symbol(&mut self, name: &str) -> Result<Symbol> {
        if name.is_empty() {
            return Err(malformed("a transition has no symbol"));
        }
        self.reader.limits.symbol(name)?;
        let symbol = self.symbols.intern(name);
        self.reader.limits.alphabet(self.symbols.len())?;
        Ok(symbol)
    }

    fn weight(&self, text: Option<&str>) -> Result<String> {
        self.reader.budget.check()?;
        text.map_or_else(|| Ok(self.kind.one().into()), |text| self.kind.weight(text, self.reader.limits))
    }

    pub fn initial(&mut self, state: u32, weight: Option<&str>) -> Result<()> {
        let weight = self.weight(weight)?;
        self.graph.initial.push((state, weight));
        Ok(())
    }

    pub fn accepting(&mut self, state: u32, weight: Option<&str>) -> Result<()> {
        let weight = self.weight(weight)?;
        self.graph.finals.push((state, weight));
        Ok(())
    }

    pub fn edge(&mut self, from: u32, symbol: Symbol, to: u32, weight: Option<&str>) -> Result<()> {
        let weight = self.weight(weight)?;
        self.graph.edges.push(Edge { from, symbol, to, weight });
        Ok(())
    }

    pub fn finish(self) -> Document {
        Document {
            kind: self.kind,
            graph: Graph { alphabet: self.symbols.list, states: self.states.list, ..self.graph },
        }
    }
}
