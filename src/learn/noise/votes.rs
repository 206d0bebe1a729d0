//! Every answer as a vote, and which are believed.
//!
//! A word has one ballot. A Mealy machine's has one for each step, which it shares with all the answers that have
//! the same inputs and outputs before that step. So an answer that goes wrong has no say on the steps after it.
//!
//! Invariant: all of this follows from the answers and their order, so a restart believes what was believed.

use super::jitter::Jitter;
use super::rate::ErrorRate;
use crate::learn::method::Reading;
use crate::model::machine::Label;
use crate::model::word::{Names, NodeId, ROOT, Symbol, Word, WordMap, WordTree};

/// What a belief must lead by beyond the usual, if it is about to create a state.
pub(super) const EXTRA_LEAD: u32 = 3;
/// A word that has answers is given up when the black box has refused it this often.
const MOST_REFUSALS: u32 = 3;
/// In the tree it follows the symbols of a word, so that its outputs cannot be taken for symbols.
const END: Symbol = Symbol::MAX;

pub(super) struct Votes {
    is_stepwise: bool,
    /// Below a ballot's node is one for each output, whose value is its votes. Its own value is its number.
    tree: WordTree,
    ballots: Vec<Ballot>,
    names: Names,
    pub words: WordMap<WordVotes>,
    pub rate: ErrorRate,
    /// `None` unless the answers are numbers that may be inexact.
    pub jitter: Option<Jitter>,
    pub overturns: Vec<Overturn>,
}

struct Ballot {
    node: NodeId,
    last: Label,
    believed: Option<Label>,
}

/// What has become of the askings of one word.
#[derive(Clone, Copy, Default)]
pub(super) struct WordVotes {
    pub answers: u32,
    pub refusals: u32,
    /// Where its last answer ends in the tree.
    end: NodeId,
    pub is_disputed: bool,
}

/// A belief that has given way to another.
pub(super) struct Overturn {
    pub word: Word,
    pub old: String,
    pub new: String,
}

/// What an answer has done to the beliefs, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Heard {
    Nothing,
    NewBelief,
    Overturned,
}

/// How the votes on a word stand.
pub(super) struct Standing<'a> {
    /// The believed or leading outputs, as far as there are any.
    pub outputs: Vec<&'a str>,
    /// How many of them are believed.
    pub believed: usize,
    /// The smallest lead of any. It is 0 if one is missing.
    pub lead: u32,
    /// Whether a belief has been contradicted last, or was formed when errors seemed much rarer.
    pub is_shaky: bool,
}

impl WordVotes {
    pub fn is_refused(&self) -> bool {
        self.refusals >= if self.answers == 0 { 1 } else { MOST_REFUSALS }
    }
}

impl Votes {
    pub fn new(reading: Reading) -> Self {
        Self {
            is_stepwise: reading == Reading::Steps,
            tree: WordTree::new(),
            ballots: Vec::new(),
            names: Names::default(),
            words: WordMap::default(),
            rate: ErrorRate::default(),
            jitter: if let Reading::Number { tolerance } = reading { Some(Jitter::new(tolerance)) } else { None },
            overturns: Vec::new(),
        }
    }

    pub fn record(&self, word: &[Symbol]) -> WordVotes {
        self.words.get(word).copied().unwrap_or_default()
    }

    /// How many outputs an answer to `word` has.
    pub fn steps(&self, word: &[Symbol]) -> usize {
        if self.is_stepwise { word.len() } else { 1 }
    }

    /// The part of `word` that so many of its outputs are the answer to.
    pub fn answered<'w>(&self, word: &'w [Symbol], outputs: usize) -> &'w [Symbol] {
        if self.is_stepwise { &word[..outputs] } else { word }
    }

    /// The edges that lead to the ballot of `step`, from the output before it.
    fn edges<'w>(&self, word: &'w [Symbol], step: usize) -> impl Iterator<Item = Symbol> + use<'w> {
        let (symbols, end) = if self.is_stepwise { (&word[step..=step], None) } else { (word, Some(END)) };
        symbols.iter().copied().chain(end)
    }

    pub fn add(&mut self, word: &[Symbol], outputs: &[&str]) -> Heard {
        let mut record = self.record(word);
        let mut node = ROOT;
        for (step, output) in outputs.iter().enumerate() {
            for edge in self.edges(word, step) {
                node = self.tree.grow(node, edge);
            }
            node = self.vote(node, output);
        }
        record.is_disputed |= record.answers > 0 && record.end != node;
        record.answers += 1;
        record.end = node;
        self.words.insert(word, record);
        self.believe(word)
    }

    /// Notes that the black box could not answer `word`.
    pub fn refuse(&mut self, word: &[Symbol]) -> Heard {
        let mut record = self.record(word);
        record.refusals += 1;
        self.words.insert(word, record);
        self.believe(word)
    }

    /// Counts a vote on the ballot at `node`, and gives the node of its `output`.
    fn vote(&mut self, node: NodeId, output: &str) -> NodeId {
        let label = self.label(node, output);
        let number = self.tree.value(node).unwrap_or(self.ballots.len() as u32);
        if number as usize == self.ballots.len() {
            self.tree.set(node, number);
            self.ballots.push(Ballot { node, last: label, believed: None });
        }
        let choice = self.tree.grow(node, label);
        let lead = self.lead(node, label);
        let last = std::mem::replace(&mut self.ballots[number as usize].last, label);
        self.rate.votes += 1;
        self.rate.dissents += u64::from(lead < 0);
        self.rate.changes += u64::from(last != label);
        // A lead is kept small, so that a system which has changed can overturn it.
        if lead < i64::from(self.rate.lead() + EXTRA_LEAD) {
            self.tree.set(choice, self.tree.value(choice).unwrap_or(0) + 1);
        }
        choice
    }

    /// A number counts for an earlier one that it is close to.
    fn label(&mut self, node: NodeId, output: &str) -> Label {
        let names = &mut self.names;
        let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
        let (Some(jitter), Some(measured)) = (&mut self.jitter, number(output)) else { return names.intern(output) };
        let last = self.tree.value(node).map(|ballot| self.ballots[ballot as usize].last);
        if let Some(earlier) = last.and_then(|label| number(names.name(label))) {
            jitter.add(earlier, measured);
        }
        let is_close = |&label: &Label| number(names.name(label)).is_some_and(|other| jitter.same(other, measured));
        let close = self.tree.children(node).iter().map(|&(label, _)| label).find(is_close);
        close.unwrap_or_else(|| names.intern(output))
    }

    fn tallies(&self, node: NodeId) -> impl Iterator<Item = (Label, i64)> {
        self.tree.children(node).iter().map(|&(label, choice)| (label, self.tree.value(choice).unwrap_or(0).into()))
    }

    /// The votes of `label`, less those of its strongest rival.
    fn lead(&self, node: NodeId, label: Label) -> i64 {
        let own = self.tallies(node).find(|&(other, _)| other == label).map_or(0, |(_, votes)| votes);
        own - self.tallies(node).filter(|&(other, _)| other != label).map(|(_, votes)| votes).max().unwrap_or(0)
    }

    fn leader(&self, ballot: &Ballot) -> Label {
        self.tallies(ballot.node).max_by_key(|&(_, votes)| votes).map_or(ballot.last, |(label, _)| label)
    }

    /// The number of the ballot of `step`, which follows the output at `node`.
    fn ballot(&self, node: NodeId, word: &[Symbol], step: usize) -> Option<usize> {
        let node = self.edges(word, step).try_fold(node, |node, edge| self.tree.child(node, edge))?;
        self.tree.value(node).map(|number| number as usize)
    }

    /// Believes each output of `word` that leads by enough. If the word cannot be asked again, any lead must do.
    fn believe(&mut self, word: &[Symbol]) -> Heard {
        let enough = if self.record(word).is_refused() { 1 } else { self.rate.lead() };
        let mut heard = Heard::Nothing;
        let mut node = ROOT;
        for step in 0..self.steps(word) {
            let Some(number) = self.ballot(node, word, step) else { break };
            let Ballot { node: place, believed, .. } = self.ballots[number];
            let leader = self.leader(&self.ballots[number]);
            if believed != Some(leader) && self.lead(place, leader) >= enough.into() {
                self.ballots[number].believed = Some(leader);
                heard = heard.max(Heard::NewBelief);
                if let Some(old) = believed {
                    let word = self.answered(word, step + 1).to_vec();
                    let (old, new) = (self.names.name(old).into(), self.names.name(leader).into());
                    self.overturns.push(Overturn { word, old, new });
                    heard = Heard::Overturned;
                }
            }
            match self.ballots[number].believed.and_then(|label| self.tree.child(place, label)) {
                Some(choice) => node = choice,
                None => break,
            }
        }
        heard
    }

    pub fn standing(&self, word: &[Symbol]) -> Standing<'_> {
        let usual = i64::from(self.rate.lead());
        let mut standing = Standing { outputs: Vec::new(), believed: 0, lead: u32::MAX, is_shaky: false };
        let mut node = Some(ROOT);
        for step in 0..self.steps(word) {
            let Some(number) = node.and_then(|node| self.ballot(node, word, step)) else {
                return Standing { lead: 0, ..standing };
            };
            let ballot = &self.ballots[number];
            let label = ballot.believed.unwrap_or_else(|| self.leader(ballot));
            let lead = self.lead(ballot.node, label);
            if ballot.believed.is_some() {
                standing.believed += 1;
                standing.is_shaky |= ballot.last != label || lead < usual - 1;
            }
            standing.outputs.push(self.names.name(label));
            standing.lead = standing.lead.min(lead.max(0) as u32);
            node = self.tree.child(ballot.node, label);
        }
        standing
    }
}
