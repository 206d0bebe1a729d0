//! The observation tree of some traces, whose nodes can be merged on trial.
//!
//! A node also stands for the edge that leads to it. The label of a Moore machine's state is the output of one more edge,
//! whose symbol is the one after the alphabet. So every kind of machine is merged in one way.

use crate::model::machine::Label;
use crate::model::word::Symbol;

pub(super) type Place = u32;
pub(super) const START: Place = 0;
/// No node, or no output.
pub(super) const NONE: u32 = u32::MAX;

/// One input, and the output that it got if that is known.
pub(super) type Exchange = (Symbol, Label);

#[derive(Clone, Copy)]
pub(super) struct MergeNode {
    pub symbol: Symbol,
    pub output: Label,
    /// By how many votes the output leads.
    pub lead: u32,
    /// How many traces take the edge.
    pub count: u32,
    /// The state that the edge leads to: this node, until it is merged.
    pub target: Place,
    first_child: Place,
    next_sibling: Place,
    /// The sum of its children's counts.
    pub departures: u32,
}

#[derive(Clone)]
pub(super) struct MergeTree {
    nodes: Vec<MergeNode>,
    /// What the nodes were before the trial changed them.
    undo: Vec<(Place, MergeNode)>,
    /// The pairs of nodes that a fold has yet to join.
    open: Vec<(Place, Place)>,
    /// How many nodes have been looked at. It measures time, and is the same on every machine.
    pub work: u64,
}

/// Weighs what a fold meets.
pub(super) trait Witness {
    /// Two states become one.
    fn states(&mut self, kept: &MergeNode, folded: &MergeNode);
    /// Two edges with one symbol become one. Gives false to give the fold up.
    fn edges(&mut self, kept: &MergeNode, folded: &MergeNode) -> bool;
}

impl MergeNode {
    fn new(place: Place, symbol: Symbol, next_sibling: Place) -> Self {
        Self { symbol, output: NONE, lead: 0, count: 0, target: place, first_child: NONE, next_sibling, departures: 0 }
    }

    /// The majority vote of Boyer and Moore.
    fn add_votes(&mut self, output: Label, votes: u32) {
        if self.output == output || self.output == NONE {
            self.output = output;
            self.lead += votes;
        } else {
            if votes > self.lead {
                self.output = output;
            }
            self.lead = self.lead.abs_diff(votes);
        }
    }
}

impl std::ops::Index<Place> for MergeTree {
    type Output = MergeNode;

    fn index(&self, place: Place) -> &MergeNode {
        &self.nodes[place as usize]
    }
}

impl MergeTree {
    pub fn new() -> Self {
        Self { nodes: vec![MergeNode::new(START, NONE, NONE)], undo: Vec::new(), open: Vec::new(), work: 0 }
    }

    pub fn edges(&self) -> &[MergeNode] {
        &self.nodes[1..]
    }

    /// Follows or adds the edge of `exchange`, and counts it. Gives its node.
    pub fn record(&mut self, state: Place, (symbol, output): Exchange) -> Place {
        let child = self.child(state, symbol).unwrap_or_else(|| {
            let place = self.nodes.len() as Place;
            self.nodes.push(MergeNode::new(place, symbol, self[state].first_child));
            self.nodes[state as usize].first_child = place;
            place
        });
        self.nodes[state as usize].departures += 1;
        self.nodes[child as usize].count += 1;
        self.nodes[child as usize].add_votes(output, 1);
        child
    }

    pub fn children(&self, state: Place) -> impl Iterator<Item = Place> {
        let exists = |&place: &Place| place != NONE;
        let first = Some(self[state].first_child).filter(exists);
        std::iter::successors(first, move |&child| Some(self[child].next_sibling).filter(exists))
    }

    pub fn child(&self, state: Place, symbol: Symbol) -> Option<Place> {
        self.children(state).find(|&child| self[child].symbol == symbol)
    }

    /// Leads the edge `blue` to the state `red`, and folds what was below it into what follows that state. Gives false
    /// if `witness` gave up. Either [`undo`](Self::undo) or [`keep`](Self::keep) must follow.
    pub fn merge(&mut self, red: Place, blue: Place, witness: &mut impl Witness) -> bool {
        self.change(blue).target = red;
        self.open.clear();
        self.open.push((red, blue));
        // Breadth first, because a conflict is usually near the top.
        let mut next = 0;
        while let Some(&(kept, folded)) = self.open.get(next) {
            next += 1;
            if !self.fold(kept, folded, witness) {
                return false;
            }
        }
        true
    }

    fn fold(&mut self, state: Place, folded: Place, witness: &mut impl Witness) -> bool {
        witness.states(&self[state], &self[folded]);
        self.change(state).departures += self[folded].departures;
        let mut child = self[folded].first_child;
        while child != NONE {
            self.work += 1;
            let edge = self[child];
            match self.child(state, edge.symbol) {
                Some(twin) if !witness.edges(&self[twin], &edge) => return false,
                Some(twin) => {
                    let kept = self.change(twin);
                    kept.count += edge.count;
                    kept.add_votes(edge.output, edge.lead);
                    if edge.first_child != NONE {
                        self.open.push((self[twin].target, child));
                    }
                }
                None => {
                    self.change(child).next_sibling = self[state].first_child;
                    self.change(state).first_child = child;
                }
            }
            child = edge.next_sibling;
        }
        true
    }

    fn change(&mut self, place: Place) -> &mut MergeNode {
        self.undo.push((place, self[place]));
        &mut self.nodes[place as usize]
    }

    pub fn undo(&mut self) {
        for (place, node) in self.undo.drain(..).rev() {
            self.nodes[place as usize] = node;
        }
    }

    pub fn keep(&mut self) {
        self.undo.clear();
    }
}
