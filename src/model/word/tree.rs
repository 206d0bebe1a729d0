//! A tree of words, in which each word hangs below its prefixes.

use super::words::Symbol;
use crate::error::Result;

/// A word's place in a [`WordTree`].
pub(crate) type NodeId = u32;

/// The empty word.
pub(crate) const ROOT: NodeId = 0;

/// [`WordTree::prefetch`] gains most with about this many walks. A smaller tree than the second number fits the cache.
pub(crate) const PREFETCHED: usize = 64;
const FEWEST_NODES_TO_PREFETCH: usize = 1 << 18;

/// No word has this value.
const NO_VALUE: u32 = u32::MAX;

/// Any word in it may have a number as its value.
#[derive(Clone)]
pub(crate) struct WordTree {
    nodes: Vec<TreeNode>,
    /// The children of the nodes that have several, by symbol. Each such node has room for a power of two of them.
    branches: Vec<(Symbol, NodeId)>,
}

/// There is one for each step of each answer, so it is kept to 16 bytes.
#[derive(Clone)]
struct TreeNode {
    value: u32,
    children: Children,
}

#[derive(Clone)]
enum Children {
    None,
    One((Symbol, NodeId)),
    /// Where they stand among the branches.
    Several {
        start: u32,
        count: u32,
    },
}

impl WordTree {
    pub fn new() -> Self {
        Self { nodes: vec![TreeNode { value: NO_VALUE, children: Children::None }], branches: Vec::new() }
    }

    #[inline]
    pub fn value(&self, node: NodeId) -> Option<u32> {
        Some(self.nodes[node as usize].value).filter(|&value| value != NO_VALUE)
    }

    pub fn set(&mut self, node: NodeId, value: u32) {
        self.nodes[node as usize].value = value;
    }

    /// In the order of their symbols.
    #[inline]
    pub fn children(&self, node: NodeId) -> &[(Symbol, NodeId)] {
        match &self.nodes[node as usize].children {
            Children::None => &[],
            Children::One(child) => std::slice::from_ref(child),
            Children::Several { start, count } => &self.branches[*start as usize..][..*count as usize],
        }
    }

    #[inline]
    pub fn child(&self, node: NodeId, symbol: Symbol) -> Option<NodeId> {
        let children = self.children(node);
        Some(children[place_of(children, symbol).ok()?].1)
    }

    /// The node that `word` leads to from `node`.
    pub fn follow(&self, node: NodeId, word: &[Symbol]) -> Option<NodeId> {
        word.iter().try_fold(node, |node, &symbol| self.child(node, symbol))
    }

    /// Brings the nodes along some `walks` into the cache. In a large tree each step misses it, so the walks take turns,
    /// and their misses overlap.
    pub fn prefetch<'a>(&self, walks: impl IntoIterator<Item = (NodeId, &'a [Symbol])>) {
        if self.nodes.len() < FEWEST_NODES_TO_PREFETCH {
            return;
        }
        let mut walks: Vec<_> = walks.into_iter().collect();
        let mut children = Vec::with_capacity(walks.len());
        while !walks.is_empty() {
            children.clear();
            children.extend(walks.iter().map(|&(node, _)| self.children(node)));
            std::hint::black_box(
                children.iter().fold(0, |touched, all| touched ^ all.first().map_or(0, |first| first.1)),
            );
            let mut children = children.iter();
            walks.retain_mut(|(node, rest)| {
                let step = children.next().zip(rest.split_off_first());
                let child = step.and_then(|(all, &symbol)| Some(all[place_of(all, symbol).ok()?].1));
                *node = child.unwrap_or(ROOT);
                child.is_some()
            });
        }
    }

    /// The child, which is added if it is not there.
    pub fn grow(&mut self, node: NodeId, symbol: Symbol) -> NodeId {
        let place = match place_of(self.children(node), symbol) {
            Ok(place) => return self.children(node)[place].1,
            Err(place) => place,
        };
        let child = self.nodes.len() as NodeId;
        self.nodes[node as usize].children = match self.nodes[node as usize].children {
            Children::None => Children::One((symbol, child)),
            Children::One(only) => {
                self.branches.push(only);
                self.insert_branch(self.branches.len() - 1, 1, place, (symbol, child))
            }
            Children::Several { start, count } => {
                self.insert_branch(start as usize, count as usize, place, (symbol, child))
            }
        };
        self.nodes.push(TreeNode { value: NO_VALUE, children: Children::None });
        child
    }

    /// Puts a `new` one in its `place` among the `count` branches from `start` on. If their room is full, they move.
    fn insert_branch(&mut self, mut start: usize, count: usize, place: usize, new: (Symbol, NodeId)) -> Children {
        if count.is_power_of_two() {
            if start + count < self.branches.len() {
                self.branches.extend_from_within(start..start + count);
                start = self.branches.len() - count;
            }
            self.branches.resize(start + 2 * count, new);
        }
        self.branches.copy_within(start + place..start + count, start + place + 1);
        self.branches[start + place] = new;
        Children::Several { start: start as u32, count: count as u32 + 1 }
    }
}

/// Where `symbol` stands among the `children`, or else where it belongs.
#[inline]
fn place_of(children: &[(Symbol, NodeId)], symbol: Symbol) -> Result<usize, usize> {
    // Near the root every symbol is there, and so in its own place.
    if children.get(symbol as usize).is_some_and(|&(found, _)| found == symbol) {
        return Ok(symbol as usize);
    }
    children.binary_search_by_key(&symbol, |&(found, _)| found)
}
