//! Finds the words in the tree that contradict a hypothesis, and traces each to its cause.
//!
//! Let a conflict begin with some prefix, and put the basis's word for the state that it reaches in its place.
//! For the empty prefix the hypothesis is still wrong on the result, and for the whole word it is right. Where
//! that changes, a frontier node is apart from its candidate (Rivest and Schapire, 1993).

use super::discrimination::LARGEST_BUCKET;
use super::frontier::Frontier;
use crate::budget::Budget;
use crate::error::Result;
use crate::learn::active::context::Context;
use crate::learn::active::table::ObservationTable;
use crate::model::machine::{Machine, ObservationTree};
use crate::model::word::{NodeId, ROOT, Symbol, Word};

/// A large hypothesis has many faults at once, so the conflicts that are collected grow with its states.
const STATES_A_CONFLICT: usize = 8;

/// A hypothesis that is known to be wrong, until it is known where.
pub(super) struct Conflicts {
    hypothesis: Machine,
    pub list: Vec<Conflict>,
}

/// A word whose last output the hypothesis has wrong.
pub(super) struct Conflict {
    pub word: Word,
    /// The length of its longest prefix in the basis.
    in_basis: usize,
}

impl Conflicts {
    /// Those that leave the basis for the fewest steps. `hypothesis` is the fold of `frontier`.
    pub fn find(
        hypothesis: Machine,
        frontier: &Frontier,
        table: &ObservationTable,
        seen: &ObservationTree,
        budget: Budget,
    ) -> Result<Self> {
        // For each state, the transition into it that has the shortest wrong suffix.
        let mut shortest: Vec<Option<(Word, usize)>> = vec![None; hypothesis.states];
        let mut walk = Walk { hypothesis: &hypothesis, seen, pending: Vec::new(), path: Word::new() };
        for (transition, &target) in hypothesis.targets.iter().enumerate() {
            budget.tick(transition)?;
            let is_frontier = !frontier.transitions[transition].is_basis;
            let Some(node) = frontier.node(seen, transition).filter(|_| is_frontier) else { continue };
            let best = &mut shortest[target as usize];
            let to_beat = best.as_ref().map_or(usize::MAX, |(suffix, _)| suffix.len());
            if let Some(suffix) = walk.wrong_suffix(node, target as usize, to_beat) {
                *best = Some((suffix, transition));
            }
        }
        let mut found: Vec<(Word, usize)> = shortest.into_iter().flatten().collect();
        found.sort_by_cached_key(|(suffix, _)| suffix.len());
        found.truncate(1 + hypothesis.states.saturating_sub(LARGEST_BUCKET) / STATES_A_CONFLICT);
        let conflict = |(suffix, transition): (Word, usize)| {
            let word = frontier.word(table, transition, &suffix);
            Conflict { in_basis: word.len() - suffix.len() - 1, word }
        };
        Ok(Self { list: found.into_iter().map(conflict).collect(), hypothesis })
    }

    pub fn into_hypothesis(self) -> Machine {
        self.hypothesis
    }

    /// The next word to ask about each conflict. There is none once its cause is in the tree.
    pub fn questions(&self, table: &ObservationTable, context: &Context) -> Vec<Word> {
        self.list.iter().filter_map(|conflict| self.question(conflict, table, context)).collect()
    }

    /// The search starts from the end, where the words are short and the cause usually is, in steps that double.
    fn question(&self, conflict: &Conflict, table: &ObservationTable, context: &Context) -> Option<Word> {
        let seen = context.facts.tree();
        let Conflict { word, in_basis } = conflict;
        let hypothesis = &self.hypothesis;
        let last = word.len() - 1;
        let predicted = hypothesis.step_label(hypothesis.run(0, &word[..last]), word[last]);
        let mut wrong = *in_basis;
        let mut right = if seen.kind.is_mealy() { last } else { word.len() };
        let shift = |cut: usize| [&table.prefixes[hypothesis.run(0, &word[..cut])][..], &word[cut..]].concat();
        let mut stride = 1;
        while right - wrong > 1 {
            let best = right.saturating_sub(stride).max(wrong.midpoint(right));
            let mut cuts = std::iter::once(best).chain((wrong + 1..right).rev());
            let cut = cuts.find(|&cut| context.can_ask(&shift(cut))).unwrap_or(best);
            let shifted = shift(cut);
            match seen.last_label(ROOT, &shifted) {
                None => return Some(shifted),
                Some(label) if label == predicted => right = cut,
                Some(_) => wrong = cut,
            }
            stride *= 2;
        }
        None
    }
}

/// Runs a hypothesis along the branches of the tree.
struct Walk<'a> {
    hypothesis: &'a Machine,
    seen: &'a ObservationTree,
    pending: Vec<OpenStep>,
    path: Word,
}

/// A step that is still to be compared.
struct OpenStep {
    state: usize,
    symbol: Symbol,
    node: NodeId,
    /// The length of the suffix before it.
    depth: usize,
}

impl Walk<'_> {
    /// The shortest suffix below `node` that `state` has wrong, if it is shorter than `to_beat`.
    fn wrong_suffix(&mut self, node: NodeId, state: usize, mut to_beat: usize) -> Option<Word> {
        let mut found = None;
        self.branch(node, state, 0);
        while let Some(OpenStep { state, symbol, node, depth }) = self.pending.pop() {
            if depth + 1 >= to_beat {
                continue;
            }
            self.path.truncate(depth);
            self.path.push(symbol);
            if self.seen.tree.value(node).is_some_and(|label| label != self.hypothesis.step_label(state, symbol)) {
                to_beat = depth + 1;
                found = Some(self.path.clone());
            } else {
                self.branch(node, self.hypothesis.next(state, symbol), depth + 1);
            }
        }
        found
    }

    fn branch(&mut self, parent: NodeId, state: usize, depth: usize) {
        let children = self.seen.tree.children(parent).iter();
        self.pending.extend(children.map(|&(symbol, node)| OpenStep { state, symbol, node, depth }));
    }
}
