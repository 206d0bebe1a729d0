//! Finds the words that a hypothesis is wrong on, among those that have been asked.

use super::frontier::Frontier;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Facts;
use crate::model::machine::{Machine, ObservationTree};
use crate::model::word::{NodeId, Symbol, Word, WordId};

/// Facts are shared among threads in parts of this size, and each costs about as much as this many multiplications.
const FACTS_A_PART: usize = 4096;
const COST_A_FACT: usize = 64;

/// For each state, the frontier transition into it that has the shortest wrong suffix; and that suffix.
pub(super) type WrongSuffixes = Vec<Option<(Word, usize)>>;

/// Where a word has one output, the list of the facts is far quicker to go through than the tree.
#[derive(Default)]
pub(super) struct WrongFacts {
    /// The facts below this id have been held against some hypothesis.
    checked: WordId,
    /// Those that the last one was wrong on.
    wrong: Vec<WordId>,
}

impl WrongFacts {
    /// `hypothesis` is the fold of `frontier`. If nothing is found, it fits every fact.
    pub fn find(
        &mut self,
        hypothesis: &Machine,
        frontier: &Frontier,
        facts: &Facts,
        budget: Budget,
    ) -> Result<WrongSuffixes> {
        if hypothesis.kind.is_mealy() {
            return in_tree(hypothesis, frontier, facts.tree(), budget);
        }
        // A large hypothesis changes in few places at a time, so the facts that it has fitted wait until all others do.
        let first = if frontier.is_large() { self.checked } else { 0 };
        let suspects: Vec<WordId> =
            self.wrong.iter().copied().filter(|&id| id < first).chain(first..facts.len()).collect();
        let mut wrong = wrong_facts(hypothesis, &suspects, facts, budget)?;
        if wrong.is_empty() && first > 0 {
            wrong = wrong_facts(hypothesis, &Vec::from_iter(0..first), facts, budget)?;
        }
        let mut shortest: WrongSuffixes = vec![None; hypothesis.states];
        for (step, &id) in wrong.iter().enumerate() {
            budget.tick(step)?;
            let word = facts.word(id);
            let Some((transition, suffix)) = frontier.exit(&word) else { continue };
            let best = &mut shortest[hypothesis.targets[transition] as usize];
            if best.as_ref().is_none_or(|(other, earlier)| (suffix.len(), transition) < (other.len(), *earlier)) {
                *best = Some((suffix.to_vec(), transition));
            }
        }
        *self = Self { checked: facts.len(), wrong };
        Ok(shortest)
    }
}

fn wrong_facts(hypothesis: &Machine, ids: &[WordId], facts: &Facts, budget: Budget) -> Result<Vec<WordId>> {
    let is_wrong = |&id: &WordId| {
        let state = facts.words.fold(id, hypothesis.start, |state, symbol| hypothesis.next(state, symbol));
        hypothesis.state_label(state) != facts.tree().tree.value(facts.node(id))
    };
    let parts: Vec<&[WordId]> = ids.chunks(FACTS_A_PART).collect();
    let wrong_of = |part: &&[WordId]| part.iter().copied().filter(is_wrong).collect::<Vec<_>>();
    Ok(budget.map(&parts, FACTS_A_PART * COST_A_FACT, wrong_of)?.concat())
}

fn in_tree(hypothesis: &Machine, frontier: &Frontier, seen: &ObservationTree, budget: Budget) -> Result<WrongSuffixes> {
    let mut shortest: WrongSuffixes = vec![None; hypothesis.states];
    let mut walk = Walk { hypothesis, seen, pending: Vec::new(), path: Word::new() };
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
    Ok(shortest)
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
