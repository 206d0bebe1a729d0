//! Apartness: whether the observations show two nodes to be different states.

use smallvec::{SmallVec, smallvec};

use crate::model::machine::ObservationTree;
use crate::model::word::{NodeId, Search, Symbol, Word, extended};

/// Whether both have an output, and not the same.
fn differ(seen: &ObservationTree, a: NodeId, b: NodeId) -> bool {
    seen.tree.value(a).zip(seen.tree.value(b)).is_some_and(|(x, y)| x != y)
}

/// A Mealy machine's node holds the output on the way there, which says nothing about its state.
fn differ_at_once(seen: &ObservationTree, a: NodeId, b: NodeId) -> bool {
    !seen.kind.is_mealy() && differ(seen, a, b)
}

/// The symbols that have been tried after both, and where they lead.
#[inline]
fn common_children(seen: &ObservationTree, a: NodeId, b: NodeId) -> impl Iterator<Item = (Symbol, NodeId, NodeId)> {
    let (fewer, more) = if seen.tree.children(a).len() <= seen.tree.children(b).len() { (a, b) } else { (b, a) };
    seen.tree.children(fewer).iter().filter_map(move |&(symbol, x)| Some((symbol, x, seen.tree.child(more, symbol)?)))
}

pub(super) fn are_apart(seen: &ObservationTree, a: NodeId, b: NodeId) -> bool {
    if differ_at_once(seen, a, b) {
        return true;
    }
    let mut pairs: SmallVec<[(NodeId, NodeId); 16]> = smallvec![(a, b)];
    while let Some((a, b)) = pairs.pop() {
        for (_, x, y) in common_children(seen, a, b) {
            if differ(seen, x, y) {
                return true;
            }
            pairs.push((x, y));
        }
    }
    false
}

/// A shortest suffix that shows the two to be apart.
pub(super) fn witness(seen: &ObservationTree, a: NodeId, b: NodeId) -> Option<Word> {
    if differ_at_once(seen, a, b) {
        return Some(Word::new());
    }
    let mut search = Search::from((a, b));
    while let Some((place, (a, b))) = search.next() {
        for (symbol, x, y) in common_children(seen, a, b) {
            if differ(seen, x, y) {
                return Some(extended(&search.word(place), symbol));
            }
            search.push(place, symbol, (x, y));
        }
    }
    None
}
