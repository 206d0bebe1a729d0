//! Evidence-driven state merging (Lang, Pearlmutter and Price, 1998).
//!
//! Invariant: the red nodes are the states so far. An edge from one of them leads to another, or to a blue node, below
//! which the tree is still a tree. A blue node that fits no red one becomes red. Otherwise the merge with the most
//! evidence is made.

use super::evidence::{FoldEvidence, Rarities};
use super::habits::Habits;
use super::tree::{MergeTree, NONE, Place, START};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::machine::Label;

/// A merge with so much more evidence than the node's next best is made without a look at other nodes.
const BEYOND_DOUBT: f64 = 60.0;
/// What one more state costs to describe, beside the transition into it.
const NEW_STATE: f64 = 3.0;
/// The window narrows as the machine grows, so that one decision takes at most about this number of trials.
const MOST_TRIALS: usize = 1 << 14;

/// After this much work, which takes some seconds, it narrows to one node, so that a tree with no small machine ends too.
const WORK_WITH_A_WINDOW: u64 = 400_000_000;
/// Looking a prior up takes as long as looking at this number of nodes.
const WORK_OF_A_PRIOR: u64 = 6;

/// What differs between the runs on one tree.
#[derive(Clone, Copy)]
pub(super) struct MergeStyle {
    /// How many blue nodes compete, the most visited first.
    pub window: usize,
    /// Each merge's evidence gets a random addition of at most this size.
    pub noise: f64,
    /// How much the evidence of the inputs counts, beside that of the outputs.
    pub input_weight: f64,
    /// How many transitions it takes to make a [habit](Habits).
    pub doubt: f64,
    pub seed: u64,
}

/// What the traces show of one state and input.
#[derive(Clone, Copy)]
pub(super) struct KnownStep {
    pub output: Label,
    pub target: u32,
}

/// A machine in which only the transitions that were taken exist.
pub(super) struct PartialMachine {
    /// For each state: each symbol, and then the state's label.
    pub steps: Vec<Vec<Option<KnownStep>>>,
    /// In nats, and but for a constant: of the machine, and of the traces given the machine.
    description_length: f64,
    /// What the inputs add to it.
    length_of_inputs: f64,
    pub decisions: Vec<Decision>,
    pub work: u64,
}

impl PartialMachine {
    /// The inputs tell of the client too, which has states of its own. So they pay for no more states.
    pub fn is_better_than(&self, other: &Self) -> bool {
        let saving = other.description_length - self.description_length;
        let of_inputs = other.length_of_inputs - self.length_of_inputs;
        saving > 0.0 && (self.steps.len() <= other.steps.len() || saving > of_inputs)
    }
}

/// What became of a blue node.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    blue: Blue,
    /// The red node that it was merged with, unless it became one.
    red: Option<u32>,
    /// How many traces went on from it.
    pub departures: u32,
    /// By how much it had more evidence than the next best choice. It is infinite if there was no other.
    pub margin: f64,
}

/// An edge from the red state with the number `source`.
#[derive(Clone, Copy)]
struct Blue {
    source: u32,
    node: Place,
}

pub(super) struct RedBlue<'a> {
    tree: MergeTree,
    rarities: &'a Rarities,
    style: MergeStyle,
    symbols: usize,
    reds: Vec<Place>,
    /// For each node, its number among the red ones.
    numbers: Vec<u32>,
    habits: Habits,
    rng: fastrand::Rng,
    description_length: f64,
    length_of_inputs: f64,
    decisions: Vec<Decision>,
    /// A blue node and a red one that must not be merged.
    barred: Option<(Place, u32)>,
}

impl<'a> RedBlue<'a> {
    pub fn new(tree: MergeTree, symbols: usize, rarities: &'a Rarities, style: MergeStyle) -> Self {
        let mut numbers = vec![NONE; tree.edges().len() + 1];
        numbers[START as usize] = 0;
        Self {
            tree,
            rarities,
            style,
            symbols,
            reds: vec![START],
            numbers,
            habits: Habits::new(style.doubt),
            rng: fastrand::Rng::with_seed(style.seed),
            description_length: 0.0,
            length_of_inputs: 0.0,
            decisions: Vec::new(),
            barred: None,
        }
    }

    /// Makes the `decisions` of another run again, but for the last, which it bars.
    pub fn depart_from(&mut self, decisions: &[Decision]) {
        let Some((last, earlier)) = decisions.split_last() else { return };
        for &decision in earlier {
            self.carry_out(decision);
        }
        self.barred = last.red.map(|red| (last.blue.node, red));
    }

    /// The machine, unless it would have more than `most_states`; and the work that it took.
    pub fn run(mut self, most_states: usize, budget: Budget) -> Result<(Option<PartialMachine>, u64)> {
        while let Some(decision) = self.next_decision(budget)? {
            self.carry_out(decision);
            if self.reds.len() > most_states {
                return Ok((None, self.tree.work));
            }
        }
        let work = self.tree.work;
        Ok((Some(self.finish()), work))
    }

    fn carry_out(&mut self, decision: Decision) {
        match decision.red {
            Some(red) => self.merge(decision.blue, red),
            None => self.promote(decision.blue),
        }
        self.decisions.push(decision);
    }

    /// The most visited first.
    fn blues(&mut self) -> Vec<Blue> {
        let mut blues = Vec::new();
        for (source, &red) in (0..).zip(&self.reds) {
            let is_blue = |&node: &Place| self.numbers[self.tree[node].target as usize] == NONE;
            let is_transition = |&node: &Place| (self.tree[node].symbol as usize) < self.symbols;
            blues.extend(
                self.tree.children(red).filter(is_blue).filter(is_transition).map(|node| Blue { source, node }),
            );
        }
        self.tree.work += (self.reds.len() + blues.len()) as u64;
        blues.sort_by_key(|blue| (std::cmp::Reverse(self.tree[blue.node].departures), blue.node));
        let window = if self.tree.work < WORK_WITH_A_WINDOW { self.style.window } else { 1 };
        blues.truncate(window.min(MOST_TRIALS.div_ceil(self.reds.len())));
        blues
    }

    fn next_decision(&mut self, budget: Budget) -> Result<Option<Decision>> {
        let mut best: Option<(f64, Decision)> = None;
        for blue in self.blues() {
            let (red, evidence, margin) = self.best_choice(blue, budget)?;
            let decision = Decision { blue, red, departures: self.tree[blue.node].departures, margin };
            if red.is_none() || margin > BEYOND_DOUBT {
                return Ok(Some(decision));
            }
            let confidence = evidence + margin;
            if best.is_none_or(|(most, _)| confidence > most) {
                best = Some((confidence, decision));
            }
        }
        Ok(best.map(|(_, decision)| decision))
    }

    /// The red node to merge `blue` with, if any; the evidence for that; and its margin over the next best choice.
    fn best_choice(&mut self, blue: Blue, budget: Budget) -> Result<(Option<u32>, f64, f64)> {
        let mut merges = Vec::new();
        for red in 0..self.reds.len() as u32 {
            budget.tick(red as usize)?;
            merges.extend(self.evidence(blue, red).map(|evidence| (evidence, red)));
        }
        merges.sort_by(|a, b| b.0.total_cmp(&a.0));
        let Some(&(evidence, red)) = merges.first() else { return Ok((None, 0.0, f64::INFINITY)) };
        let second = merges.get(1).map_or(f64::MIN, |&(evidence, _)| evidence).max(self.of_new_state(blue));
        Ok((Some(red), evidence, (evidence - second).max(0.0)))
    }

    fn of_new_state(&self, blue: Blue) -> f64 {
        self.log_prior(blue, self.reds.len() as u32) - NEW_STATE
    }

    /// `None` if the two must stay apart. Only outputs keep them apart: the inputs just choose among merges.
    fn evidence(&mut self, blue: Blue, red: u32) -> Option<f64> {
        if self.barred == Some((blue.node, red)) {
            return None;
        }
        let mut found = FoldEvidence::new(self.rarities);
        let is_possible = self.tree.merge(self.reds[red as usize], blue.node, &mut found);
        self.tree.undo();
        if !is_possible {
            return None;
        }
        let of_outputs = found.outputs + self.log_prior(blue, red);
        if found.outputs < 0.0 && of_outputs < self.of_new_state(blue) {
            return None;
        }
        self.tree.work += WORK_OF_A_PRIOR;
        let noise = self.style.noise * (self.rng.f64() - self.rng.f64());
        Some(of_outputs + self.style.input_weight * found.inputs + noise)
    }

    fn log_prior(&self, blue: Blue, red: u32) -> f64 {
        let edge = &self.tree[blue.node];
        self.habits.log_probability(blue.source, (edge.symbol, edge.output), red, self.reds.len())
    }

    fn merge(&mut self, blue: Blue, red: u32) {
        let mut found = FoldEvidence::new(self.rarities);
        self.tree.merge(self.reds[red as usize], blue.node, &mut found);
        self.tree.keep();
        self.description_length -= found.outputs + self.style.input_weight * found.inputs;
        self.length_of_inputs -= self.style.input_weight * found.inputs;
        self.decide(blue, red);
    }

    fn promote(&mut self, blue: Blue) {
        let red = self.reds.len() as u32;
        self.description_length += NEW_STATE;
        self.decide(blue, red);
        self.numbers[blue.node as usize] = red;
        self.reds.push(blue.node);
    }

    fn decide(&mut self, blue: Blue, red: u32) {
        self.description_length -= self.log_prior(blue, red);
        let edge = &self.tree[blue.node];
        self.habits.add(blue.source, (edge.symbol, edge.output), red);
    }

    fn finish(self) -> PartialMachine {
        let mut steps = vec![vec![None; self.symbols + 1]; self.reds.len()];
        for (steps, &red) in steps.iter_mut().zip(&self.reds) {
            for edge in self.tree.children(red).map(|node| &self.tree[node]) {
                let target = self.numbers[edge.target as usize];
                steps[edge.symbol as usize] = Some(KnownStep { output: edge.output, target });
            }
        }
        PartialMachine {
            steps,
            description_length: self.description_length,
            length_of_inputs: self.length_of_inputs,
            decisions: self.decisions,
            work: self.tree.work,
        }
    }
}
