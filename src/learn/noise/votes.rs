//! Every answer as a vote, and which are believed.
//!
//! A word has one ballot. A Mealy machine's has one for each step, which it shares with all the answers that have
//! the same inputs and outputs before that step. So an answer that goes wrong has no say on the steps after it.
//!
//! Invariant: all of this follows from the answers and their order, so a restart believes what was believed.

use super::jitter::Jitter;
use super::rate::ErrorRate;
use crate::model::machine::Label;
use crate::model::word::{Names, NodeId, ROOT, Symbol, Word, WordSet, WordTree};
use crate::model::{Answer, ModelKind};

/// What a belief must lead by beyond the usual, if it is about to create a state.
pub(super) const EXTRA_LEAD: u32 = 3;
/// A word that has answers is given up when the black box has refused it this often.
const MOST_REFUSALS: u32 = 3;
/// In the tree it follows the symbols of a word, so that its outputs cannot be taken for symbols.
const END: Symbol = Symbol::MAX;

#[derive(Clone)]
pub(crate) struct Votes {
    kind: ModelKind,
    /// Below a ballot's node is one for each choice, whose value is its votes. Its own value is its number.
    tree: WordTree,
    ballots: Vec<Ballot>,
    /// What the labels of the choices stand for: a Mealy machine's outputs, or else whole answers.
    outputs: Names,
    answers: Vec<Answer>,
    pub words: WordSet,
    /// By the id of the word.
    by_word: Vec<WordVotes>,
    pub(super) rate: ErrorRate,
    /// `None` unless the answers are numbers that may be inexact.
    pub(super) jitter: Option<Jitter>,
    pub(super) overturns: Vec<Overturn>,
}

#[derive(Clone)]
struct Ballot {
    node: NodeId,
    last: Label,
    believed: Option<Label>,
}

/// The replies that one word has had.
#[derive(Clone, Copy, Default)]
pub(super) struct WordVotes {
    pub answers: u32,
    pub refusals: u32,
    /// Where its last answer ends in the tree.
    end: NodeId,
    pub is_disputed: bool,
}

/// A belief that has given way to another.
#[derive(Clone)]
pub(super) struct Overturn {
    pub word: Word,
    pub old: String,
    pub new: String,
}

/// What an answer has done to the beliefs, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum BeliefChange {
    None,
    New,
    Overturned,
}

/// How the votes on a word stand.
pub(super) struct Standing {
    /// The believed or leading choices, as far as there are any.
    labels: Vec<Label>,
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
    pub(super) fn new(kind: &ModelKind) -> Self {
        Self {
            kind: kind.clone(),
            tree: WordTree::new(),
            ballots: Vec::new(),
            outputs: Names::default(),
            answers: Vec::new(),
            words: WordSet::default(),
            by_word: Vec::new(),
            rate: ErrorRate::default(),
            jitter: kind.inexact().map(|inexact| Jitter::new(inexact.tolerance)),
            overturns: Vec::new(),
        }
    }

    pub(super) fn of_word(&self, word: &[Symbol]) -> WordVotes {
        self.words.find(word).map(|id| self.by_word[id]).unwrap_or_default()
    }

    fn set_of_word(&mut self, word: &[Symbol], votes: WordVotes) {
        let id = self.words.insert(word);
        self.by_word.resize(self.words.len(), WordVotes::default());
        self.by_word[id] = votes;
    }

    /// `None` unless each step of `word` has a believed or a leading choice.
    pub fn leading_answer(&self, word: &[Symbol]) -> Option<Answer> {
        let labels = self.standing(word).labels;
        (labels.len() == self.steps(word)).then(|| self.answer(labels))
    }

    /// The longest part of `word` whose answer is believed, and that answer.
    pub(super) fn belief<'w>(&self, word: &'w [Symbol]) -> Option<(&'w [Symbol], Answer)> {
        let Standing { mut labels, believed, .. } = self.standing(word);
        labels.truncate(believed);
        (believed > 0).then(|| (self.answered(word, believed), self.answer(labels)))
    }

    fn answer(&self, labels: Vec<Label>) -> Answer {
        if self.kind.is_mealy() {
            Answer::of_ids(&self.outputs, labels)
        } else {
            self.answers[labels[0] as usize].clone()
        }
    }

    /// How many outputs an answer to `word` has.
    pub fn steps(&self, word: &[Symbol]) -> usize {
        if self.kind.is_mealy() { word.len() } else { 1 }
    }

    /// The part of `word` that its first `outputs` are the answer to.
    fn answered<'w>(&self, word: &'w [Symbol], outputs: usize) -> &'w [Symbol] {
        if self.kind.is_mealy() { &word[..outputs] } else { word }
    }

    /// The edges that lead to the ballot of `step`, from the output before it.
    fn edges<'w>(&self, word: &'w [Symbol], step: usize) -> impl Iterator<Item = Symbol> + use<'w> {
        let (symbols, end) = if self.kind.is_mealy() { (&word[step..=step], None) } else { (word, Some(END)) };
        symbols.iter().copied().chain(end)
    }

    pub(super) fn add(&mut self, word: &[Symbol], answer: &Answer) -> BeliefChange {
        let mut record = self.of_word(word);
        let outputs = answer.labels();
        let mut node = ROOT;
        for step in 0..self.steps(word) {
            for edge in self.edges(word, step) {
                node = self.tree.grow(node, edge);
            }
            let label = match outputs.get(step).filter(|_| self.kind.is_mealy()) {
                Some(output) => self.outputs.intern(output),
                None => self.label(node, answer),
            };
            node = self.vote(node, label);
        }
        record.is_disputed |= record.answers > 0 && record.end != node;
        record.answers += 1;
        record.end = node;
        self.set_of_word(word, record);
        self.believe(word)
    }

    /// Notes that the black box could not answer `word`.
    pub(super) fn refuse(&mut self, word: &[Symbol]) -> BeliefChange {
        let mut record = self.of_word(word);
        record.refusals += 1;
        self.set_of_word(word, record);
        self.believe(word)
    }

    /// Counts a vote on the ballot at `node`, and gives the node of its choice.
    fn vote(&mut self, node: NodeId, label: Label) -> NodeId {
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

    /// The choice of a whole `answer` on the ballot at `node`. A number counts for an earlier one that it is close to.
    fn label(&mut self, node: NodeId, answer: &Answer) -> Label {
        let as_float = |answer: &Answer| (self.kind.inexact()?.as_float)(answer.typed());
        let measured = as_float(answer);
        let last = self.tree.value(node).map(|ballot| &self.answers[self.ballots[ballot as usize].last as usize]);
        if let (Some(jitter), Some(earlier), Some(measured)) = (&mut self.jitter, last.and_then(as_float), measured) {
            jitter.add(earlier, measured);
        }
        let is_same = |other: &Answer| match (&self.jitter, as_float(other), measured) {
            (Some(jitter), Some(other), Some(measured)) => jitter.same(other, measured),
            _ => other == answer,
        };
        let mut choices = self.tree.children(node).iter().map(|&(label, _)| label);
        choices.find(|&label| is_same(&self.answers[label as usize])).unwrap_or_else(|| {
            self.answers.push(answer.clone());
            self.answers.len() as Label - 1
        })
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
    fn believe(&mut self, word: &[Symbol]) -> BeliefChange {
        let enough = if self.of_word(word).is_refused() { 1 } else { self.rate.lead() };
        let mut change = BeliefChange::None;
        let mut node = ROOT;
        for step in 0..self.steps(word) {
            let Some(number) = self.ballot(node, word, step) else { break };
            let Ballot { node: place, believed, .. } = self.ballots[number];
            let leader = self.leader(&self.ballots[number]);
            if believed != Some(leader) && self.lead(place, leader) >= enough.into() {
                self.ballots[number].believed = Some(leader);
                change = change.max(BeliefChange::New);
                if let Some(old) = believed {
                    let word = self.answered(word, step + 1).to_vec();
                    let [old, new] = [old, leader].map(|label| self.kind.print(&self.answer(vec![label])));
                    self.overturns.push(Overturn { word, old, new });
                    change = BeliefChange::Overturned;
                }
            }
            match self.ballots[number].believed.and_then(|label| self.tree.child(place, label)) {
                Some(choice) => node = choice,
                None => break,
            }
        }
        change
    }

    pub(super) fn standing(&self, word: &[Symbol]) -> Standing {
        let usual = i64::from(self.rate.lead());
        let mut standing = Standing { labels: Vec::new(), believed: 0, lead: u32::MAX, is_shaky: false };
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
            standing.labels.push(label);
            standing.lead = standing.lead.min(lead.max(0) as u32);
            node = self.tree.child(ballot.node, label);
        }
        standing
    }
}
