//! Weighs a frontier node's candidates, and keeps the suffix chosen for them for other nodes that have the same.

use hashbrown::HashMap;

use super::frontier::{Frontier, facts_missing};
use super::separator::{WeighedState, separator};
use crate::error::Result;
use crate::model::machine::ObservationTree;
use crate::model::word::{Symbol, Word};

/// A state is likelier by this much for each transition that leads there already, as most do to a sink.
const ODDS_AN_ENTRY: u64 = 4;
/// By this much if the transition would be a self-loop, and by far more if a reference expects it.
const LOOP_ODDS: u64 = 30;
const EXPECTED_ODDS: u64 = 4000;

/// A state, and by how much it is likelier for one transition.
type Favourite = (u32, u64);

pub(super) struct Separators<'a> {
    frontier: &'a Frontier,
    seen: &'a ObservationTree,
    chosen: HashMap<(&'a [u32], Option<Favourite>), Word>,
}

impl<'a> Separators<'a> {
    pub fn new(frontier: &'a Frontier, seen: &'a ObservationTree) -> Self {
        Self { frontier, seen, chosen: HashMap::new() }
    }

    /// What to ask after `transition`, which a reference may have `expected` to lead to one of its candidates.
    pub fn suffix(&mut self, transition: usize, expected: Option<u32>) -> Result<&[Symbol]> {
        let states = &self.frontier.transitions[transition].candidates[..];
        let own_output = self.frontier.node(self.seen, transition).and_then(|node| self.seen.tree.value(node));
        // A Mealy machine gives that output on the way, and any other must be asked for it.
        if states.len() < 2 || (own_output.is_none() && !self.seen.kind.is_mealy()) {
            return Ok(&[]);
        }
        let own = self.frontier.source(transition).0 as u32;
        let favourite = match expected {
            Some(state) => Some((state, EXPECTED_ODDS)),
            None => states.contains(&own).then_some((own, LOOP_ODDS)),
        };
        if !self.chosen.contains_key(&(states, favourite)) {
            let candidate = |&state: &u32| WeighedState {
                node: self.frontier.states[state as usize].node,
                odds: 1
                    + ODDS_AN_ENTRY * self.frontier.states[state as usize].entries
                    + favourite.filter(|&(favoured, _)| favoured == state).map_or(0, |(_, odds)| odds),
            };
            let candidates: Vec<_> = states.iter().map(candidate).collect();
            self.chosen.insert((states, favourite), separator(self.seen, &candidates).ok_or_else(facts_missing)?);
        }
        Ok(&self.chosen[&(states, favourite)])
    }
}
