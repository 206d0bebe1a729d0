//! A tree of words, in which each word hangs below its prefixes.

use smallvec::SmallVec;

use super::words::Symbol;
use crate::error::Result;

/// A word's place in a [`WordTree`].
pub(crate) type NodeId = u32;

/// The empty word.
pub(crate) const ROOT: NodeId = 0;

/// Any word in it may have a value.
pub(crate) struct WordTree<V> {
    nodes: Vec<Branching<V>>,
}

struct Branching<V> {
    value: Option<V>,
    /// By symbol. Most nodes have one child, which then needs no allocation.
    children: SmallVec<[(Symbol, NodeId); 1]>,
}

impl<V: Copy> WordTree<V> {
    pub fn new() -> Self {
        Self { nodes: vec![Branching { value: None, children: SmallVec::new() }] }
    }

    pub fn value(&self, node: NodeId) -> Option<V> {
        self.nodes[node as usize].value
    }

    /// Returns the value that was replaced.
    pub fn set(&mut self, node: NodeId, value: V) -> Option<V> {
        self.nodes[node as usize].value.replace(value)
    }

    pub fn children(&self, node: NodeId) -> &[(Symbol, NodeId)] {
        &self.nodes[node as usize].children
    }

    pub fn child(&self, node: NodeId, symbol: Symbol) -> Option<NodeId> {
        let place = self.place(node, symbol).ok()?;
        Some(self.children(node)[place].1)
    }

    /// The node that `word` leads to from `node`.
    pub fn follow(&self, node: NodeId, word: &[Symbol]) -> Option<NodeId> {
        word.iter().try_fold(node, |node, &symbol| self.child(node, symbol))
    }

    /// The child, which is added if it is not there.
    pub fn grow(&mut self, node: NodeId, symbol: Symbol) -> NodeId {
        match self.place(node, symbol) {
            Ok(place) => self.children(node)[place].1,
            Err(place) => {
                let child = self.nodes.len() as NodeId;
                self.nodes[node as usize].children.insert(place, (symbol, child));
                self.nodes.push(Branching { value: None, children: SmallVec::new() });
                child
            }
        }
    }

    /// Where `symbol` stands among the children, or else where it belongs.
    fn place(&self, node: NodeId, symbol: Symbol) -> Result<usize, usize> {
        let children = self.children(node);
        // Near the root every symbol is there, and so in its own place.
        if children.get(symbol as usize).is_some_and(|&(found, _)| found == symbol) {
            return Ok(symbol as usize);
        }
        children.binary_search_by_key(&symbol, |&(found, _)| found)
    }
}
