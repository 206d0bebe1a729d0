//! The basis, and the candidates of each node on the frontier.
//!
//! Invariant: a state is taken from a node's candidates only when the two are apart. So all of this follows
//! from the table and the observations, and a restart finds the same hypothesis again.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::apart::{are_apart, witness};
use super::discrimination::{Bucket, DiscriminationTree, FIRST_BUCKET, LARGEST_BUCKET, Sifted};
use super::growth::allow_state;
use super::separator::splitting_suffixes;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::learn::active::context::Context;
use crate::learn::active::limit::Limit;
use crate::learn::active::table::{ObservationTable, Split};
use crate::model::machine::{Machine, MachineKind, ObservationTree, ReplyShares};
use crate::model::word::{Alphabet, NodeId, PREFETCHED, ROOT, Symbol, Word};

/// A transition is numbered by its state, and then by its symbol.
pub(super) struct Frontier {
    symbols: usize,
    pub states: Vec<BasisState>,
    pub transitions: Vec<Target>,
    buckets: DiscriminationTree,
    /// The states whose buckets may have become too full.
    crowded: Vec<usize>,
    /// How many of the table's splits the discrimination tree has.
    splits: usize,
    /// Transitions that have not come to rest in the discrimination tree, and the bucket that each has reached.
    unsifted: Vec<(usize, usize)>,
    /// Transitions that have, and lack an output or have other than one candidate.
    unsettled: BTreeSet<usize>,
}

pub(super) struct BasisState {
    pub node: NodeId,
    /// The transitions whose only candidate it is.
    pub entries: u64,
    bucket: usize,
}

/// Where a transition leads.
#[derive(Default)]
pub(super) struct Target {
    pub candidates: SmallVec<[u32; 2]>,
    /// Whether its node is in the basis, and so is its own candidate.
    pub is_basis: bool,
    bucket: usize,
}

/// What must be asked before there is a hypothesis.
pub(super) struct Gaps {
    pub words: Vec<Word>,
    /// These transitions need a separator.
    pub unsettled: Vec<usize>,
}

impl Frontier {
    /// From the basis in `table`, which gets the empty word if it has none.
    pub fn new(table: &mut ObservationTable, seen: &ObservationTree, symbols: usize) -> Result<Self> {
        if table.prefixes.is_empty() {
            table.prefixes.push(Word::new());
        }
        let mut frontier = Self {
            symbols,
            states: Vec::new(),
            transitions: Vec::new(),
            buckets: DiscriminationTree::new(),
            crowded: Vec::new(),
            splits: 0,
            unsifted: Vec::new(),
            unsettled: BTreeSet::new(),
        };
        let mut state_of = hashbrown::HashMap::new();
        for (state, access) in table.prefixes.iter().enumerate() {
            let node = seen.tree.follow(ROOT, access).ok_or_else(facts_missing)?;
            state_of.insert(&access[..], state);
            frontier.add_state(node, FIRST_BUCKET);
            if let Some((&symbol, before)) = access.split_last() {
                let parent = state_of.get(before).ok_or_else(facts_missing)?;
                frontier.change(frontier.transition(*parent, symbol), |target| *target = Target::basis(state));
            }
        }
        frontier.unsifted.retain(|&(transition, _)| !frontier.transitions[transition].is_basis);
        Ok(frontier)
    }

    /// Whether it has too many states to look at each transition again and again.
    pub fn is_large(&self) -> bool {
        self.states.len() > LARGEST_BUCKET
    }

    /// Whether the one state of a node's bucket is taken for its candidate without a look. If the two are apart, that
    /// shows as a conflict, and those are quicker to find.
    fn trusts_buckets(&self, seen: &ObservationTree) -> bool {
        self.splits > 0 && !seen.kind.is_mealy()
    }

    pub fn all_transitions(&self) -> Vec<usize> {
        (0..self.transitions.len()).collect()
    }

    /// The transition by which `word` leaves the basis, and the rest of it. `None` if it stays within.
    pub fn exit<'a>(&self, word: &'a [Symbol]) -> Option<(usize, &'a [Symbol])> {
        let mut state = 0;
        for (place, &symbol) in word.iter().enumerate() {
            let transition = self.transition(state, symbol);
            let Target { candidates, is_basis: true, .. } = &self.transitions[transition] else {
                return Some((transition, &word[place + 1..]));
            };
            state = candidates[0] as usize;
        }
        None
    }

    pub fn transition(&self, state: usize, symbol: Symbol) -> usize {
        state * self.symbols + symbol as usize
    }

    /// A transition's state and symbol.
    pub fn source(&self, transition: usize) -> (usize, Symbol) {
        (transition / self.symbols, (transition % self.symbols) as Symbol)
    }

    /// `None` if no word through `transition` has been answered.
    pub fn node(&self, seen: &ObservationTree, transition: usize) -> Option<NodeId> {
        let (state, symbol) = self.source(transition);
        seen.tree.child(self.states[state].node, symbol)
    }

    /// The word that takes `transition`, and goes on with `suffix`.
    pub fn word(&self, table: &ObservationTable, transition: usize, suffix: &[Symbol]) -> Word {
        let (state, symbol) = self.source(transition);
        [&table.prefixes[state][..], &[symbol], suffix].concat()
    }

    /// Draws every conclusion that the observations allow, and says what is still unknown.
    pub fn update(&mut self, table: &mut ObservationTable, seen: &ObservationTree, context: &Context) -> Result<Gaps> {
        if !seen.is_known(&[]) {
            return Ok(Gaps { words: vec![Word::new()], unsettled: Vec::new() });
        }
        loop {
            let words = self.apply_splits(table, seen);
            if !words.is_empty() {
                return Ok(Gaps { words, unsettled: Vec::new() });
            }
            self.sift(seen, context.budget)?;
            // A chain's states come one by one from the same end. Split as they come, each split would take few off the
            // rest. So they are split when all are there.
            let has_grown = self.promote_all(table, seen, context)?;
            let splits_now = !has_grown || table.limit.is_none();
            let has_split = splits_now && self.plan_splits(table, seen, context.budget)?;
            if !has_grown && !has_split {
                break;
            }
        }
        let mut words = Vec::new();
        for &(transition, bucket) in &self.unsifted {
            words.extend(self.buckets.suffixes(bucket).iter().map(|suffix| self.word(table, transition, suffix)));
        }
        Ok(Gaps { words, unsettled: self.unsettled.iter().copied().collect() })
    }

    /// Looks again at some `transitions` that were settled, and says whether any has lost its candidate.
    pub fn review(&mut self, transitions: &[usize], seen: &ObservationTree, budget: Budget) -> Result<bool> {
        for (step, &transition) in transitions.iter().enumerate() {
            budget.tick(step)?;
            let Target { candidates, is_basis, .. } = &self.transitions[transition];
            let is_apart = |node| are_apart(seen, node, self.states[candidates[0] as usize].node);
            if !is_basis && !candidates.is_empty() && self.node(seen, transition).is_some_and(is_apart) {
                if self.trusts_buckets(seen) && candidates.len() == 1 {
                    self.change(transition, |target| target.candidates.clear());
                }
                self.unsettled.insert(transition);
            }
        }
        Ok(!self.unsettled.is_empty())
    }

    /// Every change of a target goes through here, so that the states keep count of their entries.
    fn change(&mut self, transition: usize, change: impl FnOnce(&mut Target)) {
        let target = &mut self.transitions[transition];
        if let [state] = target.candidates[..] {
            self.states[state as usize].entries -= 1;
        }
        change(target);
        if let [state] = target.candidates[..] {
            self.states[state as usize].entries += 1;
        }
    }

    fn add_state(&mut self, node: NodeId, bucket: usize) {
        self.buckets.bucket(bucket).states.push(self.states.len());
        self.crowded.push(self.states.len());
        self.states.push(BasisState { node, entries: 0, bucket });
        for _ in 0..self.symbols {
            self.unsifted.push((self.transitions.len(), FIRST_BUCKET));
            self.transitions.push(Target::default());
        }
    }

    /// Makes the table's new splits in the discrimination tree, as far as it can, and gives the words that the others need.
    fn apply_splits(&mut self, table: &ObservationTable, seen: &ObservationTree) -> Vec<Word> {
        while let Some(split) = table.splits.get(self.splits) {
            if !self.lacking(split, table, seen).is_empty() {
                break;
            }
            self.apply(split, seen);
            self.splits += 1;
        }
        table.splits[self.splits..].iter().flat_map(|split| self.lacking(split, table, seen)).collect()
    }

    /// The words that must be known before the states can be divided by `split`.
    fn lacking(
        &mut self,
        Split { state, suffixes }: &Split,
        table: &ObservationTable,
        seen: &ObservationTree,
    ) -> Vec<Word> {
        let mut words = Vec::new();
        for &state in &self.buckets.bucket(self.states[*state].bucket).states {
            words.extend(suffixes.iter().map(|suffix| [&table.prefixes[state][..], suffix].concat()));
        }
        words.retain(|word| !seen.is_known(word));
        words
    }

    fn apply(&mut self, Split { state, suffixes }: &Split, seen: &ObservationTree) {
        let split = self.states[*state].bucket;
        let emptied = self.buckets.split(split, suffixes.clone());
        for state in emptied.states {
            let node = self.states[state].node;
            let (Sifted::Rests(bucket) | Sifted::Waits(bucket)) = self.buckets.sift(seen, Some(node), split);
            self.buckets.bucket(bucket).states.push(state);
            self.states[state].bucket = bucket;
            self.crowded.push(state);
        }
        for transition in emptied.transitions {
            if !self.transitions[transition].is_basis {
                self.unsettled.remove(&transition);
                self.unsifted.push((transition, split));
            }
        }
    }

    /// Lets each node sink as far as its responses are known.
    fn sift(&mut self, seen: &ObservationTree, budget: Budget) -> Result<()> {
        budget.check()?;
        // In this order, nodes follow each other that are near in the tree.
        if self.splits > 0 {
            self.unsifted.sort_unstable();
        }
        for part in std::mem::take(&mut self.unsifted).chunks(PREFETCHED) {
            let nodes: Vec<Option<NodeId>> = part.iter().map(|&(transition, _)| self.node(seen, transition)).collect();
            let walk =
                |(node, &(_, from)): (&Option<NodeId>, _)| Some(((*node)?, &self.buckets.suffixes(from).first()?[..]));
            seen.tree.prefetch(nodes.iter().zip(part).filter_map(walk));
            for (node, &(transition, from)) in nodes.into_iter().zip(part) {
                match self.buckets.sift(seen, node, from) {
                    Sifted::Waits(bucket) => self.unsifted.push((transition, bucket)),
                    Sifted::Rests(bucket) => self.rest(transition, bucket),
                }
            }
        }
        Ok(())
    }

    /// A node that comes to rest has the states of its bucket as candidates.
    fn rest(&mut self, transition: usize, bucket: usize) {
        let Bucket { states, transitions, .. } = self.buckets.bucket(bucket);
        transitions.push(transition);
        let candidates = states.iter().map(|&state| state as u32).collect();
        self.change(transition, |target| *target = Target { candidates, is_basis: false, bucket });
        self.unsettled.insert(transition);
    }

    /// Goes once through the unsettled transitions, and says whether the basis has grown.
    fn promote_all(&mut self, table: &mut ObservationTable, seen: &ObservationTree, context: &Context) -> Result<bool> {
        let before = self.states.len();
        let mut unsettled: Vec<usize> = self.unsettled.iter().copied().collect();
        // Of nodes that are as deep, the one on the way to a limit has the most answers below it.
        let path = table.limit.as_ref().map(Limit::path).unwrap_or_default();
        unsettled.sort_by_cached_key(|&transition| {
            let (state, symbol) = self.source(transition);
            let depth = table.prefixes[state].len();
            (depth, path.get(depth).is_some_and(|&onward| onward != symbol))
        });
        for (step, transition) in unsettled.into_iter().enumerate() {
            context.budget.tick(step)?;
            let Some(node) = self.node(seen, transition) else { continue };
            if self.buckets.bucket(self.transitions[transition].bucket).is_closed {
                continue;
            }
            let mut candidates = self.transitions[transition].candidates.clone();
            let last = candidates.last().map(|&state| self.states[state as usize].node);
            if candidates.len() > 1 || !self.trusts_buckets(seen) {
                candidates.retain(|state| !are_apart(seen, node, self.states[*state as usize].node));
            }
            let left = candidates.len();
            self.change(transition, |target| target.candidates = candidates);
            if seen.tree.value(node).is_none() || left > 1 {
                continue;
            }
            if left == 0 {
                allow_state(table, table.prefixes[self.source(transition).0].len() + 1, context.problem)?;
                if let Some(suffix) = last.and_then(|last| witness(seen, node, last)) {
                    add_suffix(table, suffix);
                }
                self.promote(table, seen, transition, node);
            }
            self.unsettled.remove(&transition);
        }
        Ok(self.states.len() > before)
    }

    fn promote(&mut self, table: &mut ObservationTable, seen: &ObservationTree, transition: usize, node: NodeId) {
        let state = self.states.len();
        let bucket = self.transitions[transition].bucket;
        table.prefixes.push(self.word(table, transition, &[]));
        self.add_state(node, bucket);
        self.change(transition, |target| *target = Target::basis(state));
        // All that is in a full bucket will be sifted again.
        if self.buckets.is_overfull(bucket, seen.kind) && table.limit.is_none() {
            return self.plan_split(table, seen, state);
        }
        for other in self.buckets.bucket(bucket).transitions.clone() {
            let is_apart = || self.node(seen, other).is_some_and(|other| are_apart(seen, other, node));
            if !self.transitions[other].is_basis && !is_apart() {
                self.change(other, |target| target.candidates.push(state as u32));
                self.unsettled.insert(other);
            }
        }
    }

    /// Has each bucket split that is too full, and says whether there was one.
    fn plan_splits(&mut self, table: &mut ObservationTable, seen: &ObservationTree, budget: Budget) -> Result<bool> {
        let planned = table.splits.len();
        while let Some(&state) = self.crowded.last() {
            budget.tick(self.crowded.len())?;
            let bucket = self.states[state].bucket;
            if self.buckets.is_overfull(bucket, seen.kind) && !self.buckets.bucket(bucket).is_closed {
                self.plan_split(table, seen, state);
            }
            self.crowded.pop();
        }
        Ok(table.splits.len() > planned)
    }

    /// Has the bucket of `state` split, once the words for that are known.
    fn plan_split(&mut self, table: &mut ObservationTable, seen: &ObservationTree, state: usize) {
        let bucket = self.buckets.bucket(self.states[state].bucket);
        bucket.is_closed = true;
        let nodes: Vec<NodeId> = bucket.states.iter().map(|&state| self.states[state].node).collect();
        let suffixes = splitting_suffixes(seen, &nodes, self.symbols);
        for suffix in &suffixes {
            add_suffix(table, suffix.clone());
        }
        table.splits.push(Split { state, suffixes });
    }

    /// Each transition leads to its first candidate. What is not known yet stays in place, with the output `?`.
    pub fn fold(&self, seen: &ObservationTree, alphabet: &Alphabet) -> Machine {
        let mut names = seen.names.clone();
        let unknown = if seen.kind == MachineKind::Dfa { "0" } else { "?" };
        let mut label =
            |node: Option<NodeId>| node.and_then(|node| seen.tree.value(node)).unwrap_or_else(|| names.intern(unknown));
        let transitions = 0..self.transitions.len();
        let labels = if seen.kind.is_mealy() {
            transitions.clone().map(|transition| label(self.node(seen, transition))).collect()
        } else {
            self.states.iter().map(|state| label(Some(state.node))).collect()
        };
        let target = |transition: usize| {
            self.transitions[transition].candidates.first().copied().unwrap_or(self.source(transition).0 as u32)
        };
        let targets = transitions.map(target).collect();
        Machine {
            kind: seen.kind,
            alphabet: alphabet.clone(),
            states: self.states.len(),
            start: 0,
            targets,
            labels,
            names,
            shares: ReplyShares::new(),
            seen: Default::default(),
        }
    }
}

impl Target {
    fn basis(state: usize) -> Self {
        Self { candidates: SmallVec::from_slice(&[state as u32]), is_basis: true, bucket: FIRST_BUCKET }
    }
}

fn add_suffix(table: &mut ObservationTable, suffix: Word) {
    if !table.suffixes.contains(&suffix) {
        table.suffixes.push(suffix);
    }
}

pub(super) fn facts_missing() -> Error {
    Code::InvalidRequest.because("the saved learner rests on answers that have not been observed again")
}
