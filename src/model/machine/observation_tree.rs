//! The observation tree: all that has been seen of a machine.
//!
//! A node holds the last output of its word. An answer about a Mealy machine is also one for each
//! prefix, so there every node but the root has an output.

use super::deterministic::{Label, MachineKind};
use super::masks::mask_advice;
use super::runs::side_by_side;
use crate::error::quote;
use crate::model::word::{Alphabet, Names, NodeId, ROOT, Symbol, WordTree};

#[derive(Clone)]
pub(crate) struct ObservationTree {
    pub kind: MachineKind,
    pub tree: WordTree,
    pub names: Names,
    /// For each output, how many nodes hold it. A correction may leave one with none.
    uses: Vec<usize>,
}

/// An output that differs from the one seen before.
pub(crate) struct Contradiction {
    /// The length of the prefix that it follows.
    pub length: usize,
    pub known: String,
}

impl ObservationTree {
    pub fn new(kind: MachineKind) -> Self {
        Self { kind, tree: WordTree::new(), names: Names::default(), uses: Vec::new() }
    }

    /// Whether every output that has been seen is the same.
    pub fn is_constant(&self) -> bool {
        self.uses.iter().filter(|&&nodes| nodes > 0).nth(1).is_none()
    }

    pub fn is_known(&self, word: &[Symbol]) -> bool {
        self.tree.follow(ROOT, word).is_some_and(|node| self.kind.is_mealy() || self.tree.value(node).is_some())
    }

    /// What has been seen on `suffix`, from `node` on: each output for a Mealy machine, and otherwise the last.
    pub fn response(&self, mut node: NodeId, suffix: &[Symbol]) -> Option<Vec<Label>> {
        if !self.kind.is_mealy() {
            return Some(vec![self.last_label(node, suffix)?]);
        }
        let mut labels = Vec::with_capacity(suffix.len());
        for &symbol in suffix {
            node = self.tree.child(node, symbol)?;
            labels.push(self.tree.value(node)?);
        }
        Some(labels)
    }

    /// The output at the end of `suffix`, from `node` on.
    pub fn last_label(&self, node: NodeId, suffix: &[Symbol]) -> Option<Label> {
        self.tree.value(self.tree.follow(node, suffix)?)
    }

    pub fn answer(&self, word: &[Symbol]) -> Option<Vec<&str>> {
        Some(self.response(ROOT, word)?.into_iter().map(|label| self.names.name(label)).collect())
    }

    /// A Mealy machine's outputs for the longest prefix of `word` that is known.
    #[cfg(feature = "server")]
    pub fn known_outputs(&self, word: &[Symbol]) -> Vec<&str> {
        let mut outputs = Vec::new();
        let mut node = ROOT;
        for &symbol in word {
            let Some(child) = self.tree.child(node, symbol) else { break };
            outputs.extend(self.tree.value(child).map(|label| self.names.name(label)));
            node = child;
        }
        outputs
    }

    /// The first of `outputs`, which are an answer to `word`, that is not as it was seen before.
    pub fn contradiction(&self, word: &[Symbol], outputs: &[impl AsRef<str>]) -> Option<Contradiction> {
        let first = word.len() + 1 - outputs.len();
        let mut node = self.tree.follow(ROOT, word.get(..first)?)?;
        for (length, given) in (first..).zip(outputs) {
            if length > first {
                node = self.tree.child(node, word[length - 1])?;
            }
            let known = self.names.name(self.tree.value(node)?);
            if known != given.as_ref() {
                return Some(Contradiction { length, known: known.into() });
            }
        }
        None
    }

    /// Takes `outputs` as the answer to `word`, whatever was seen before. Gives its node, and how many of them are new.
    pub fn record(&mut self, word: &[Symbol], outputs: &[impl AsRef<str>]) -> (NodeId, usize) {
        let first = word.len() + 1 - outputs.len();
        let mut node = ROOT;
        let mut new = 0;
        for length in 0..=word.len() {
            if length > 0 {
                node = self.tree.grow(node, word[length - 1]);
            }
            let Some(output) = length.checked_sub(first).map(|place| outputs[place].as_ref()) else { continue };
            let known = self.tree.value(node);
            if known.is_none_or(|label| self.names.name(label) != output) {
                self.relabel(node, output);
            }
            new += usize::from(known.is_none());
        }
        (node, new)
    }

    fn relabel(&mut self, node: NodeId, output: &str) {
        if let Some(old) = self.tree.value(node) {
            self.uses[old as usize] -= 1;
        }
        let label = self.names.intern(output);
        self.uses.resize(self.names.len(), 0);
        self.uses[label as usize] += 1;
        self.tree.set(node, label);
    }
}

impl Contradiction {
    /// Names the step of `word` at which its `outputs` part from those seen before, and sets the two side by side.
    /// If a mask would make them the same, it shows that step alone, and names the mask. Otherwise `advice` follows.
    pub fn describe(&self, alphabet: &Alphabet, word: &[Symbol], outputs: &[impl AsRef<str>], advice: &str) -> String {
        let Self { length, known } = self;
        if let Some(advice) = mask_advice(known, outputs[length - 1].as_ref()) {
            let input = quote(alphabet.name(word[length - 1]));
            return format!(
                "the same inputs got different outputs, at step {length}, whose input is {input}. {advice}"
            );
        }
        let shown = alphabet.show(word);
        let now: Vec<&str> = outputs[..*length].iter().map(AsRef::as_ref).collect();
        let before = [&now[..length - 1], &[known]].concat();
        let table = side_by_side(alphabet, &word[..*length], [("before", &before), ("now", &now)]);
        format!("the same inputs got different outputs, at step {length} of the word {shown}:\n{table}{advice}")
    }
}
