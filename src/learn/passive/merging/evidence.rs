//! How much speaks for a merge, in nats.
//!
//! Two edges that agree count for as much as their output is rare for that input. Two states count for more if the same
//! inputs follow them, because a client's next input depends on where it is.

use hashbrown::HashMap;

use super::tree::{MergeNode, MergeTree, NONE, Witness};
use crate::model::machine::Label;
use crate::model::word::Symbol;

/// The Dirichlet prior's count for each input.
const INPUT_PRIOR: f64 = 0.5;
/// A larger count of an input tells no more.
const LARGEST_COUNT: u32 = 1 << 12;
/// An output that is outvoted costs this for each of its votes: about one is wrong in a hundred.
const WRONG_OUTPUT: f64 = 5.0;
/// A fold with outvoted outputs is given up when its evidence is this far below zero.
const HOPELESS: f64 = -20.0;

/// What the whole tree says about outputs and inputs.
pub(super) struct Rarities {
    /// The negative logarithm of each output's share among the edges of an input.
    outputs: HashMap<(Symbol, Label), f64>,
    /// Logarithms of rising factorials: of one input's prior, and of all inputs' together.
    of_one: Vec<f64>,
    of_all: Vec<f64>,
    is_unreliable: bool,
}

impl Rarities {
    pub fn of(tree: &MergeTree, symbols: usize, is_unreliable: bool) -> Self {
        let mut outputs: HashMap<(Symbol, Label), f64> = HashMap::new();
        let mut totals = vec![1.0; symbols + 1];
        for edge in tree.edges().iter().filter(|edge| edge.output != NONE) {
            *outputs.entry((edge.symbol, edge.output)).or_default() += 1.0;
            totals[edge.symbol as usize] += 1.0;
        }
        for ((symbol, _), count) in &mut outputs {
            *count = (totals[*symbol as usize] / *count).ln();
        }
        let rising = |prior: f64| {
            let mut sums = vec![0.0];
            for count in 0..2 * LARGEST_COUNT {
                sums.push(sums[count as usize] + (prior + f64::from(count)).ln());
            }
            sums
        };
        Self { outputs, of_one: rising(INPUT_PRIOR), of_all: rising(INPUT_PRIOR * symbols as f64), is_unreliable }
    }

    fn of_output(&self, edge: &MergeNode) -> f64 {
        if edge.output == NONE { 0.0 } else { self.outputs.get(&(edge.symbol, edge.output)).copied().unwrap_or(0.0) }
    }
}

/// The evidence that one fold gathers.
pub(super) struct FoldEvidence<'a> {
    rarities: &'a Rarities,
    pub outputs: f64,
    pub inputs: f64,
    /// Whether the inputs of the two states at hand are counted.
    counts_inputs: bool,
}

impl<'a> FoldEvidence<'a> {
    pub fn new(rarities: &'a Rarities) -> Self {
        Self { rarities, outputs: 0.0, inputs: 0.0, counts_inputs: false }
    }
}

/// How much likelier two counts are under one distribution than under two.
fn joint(rising: &[f64], a: u32, b: u32) -> f64 {
    rising[(a + b) as usize] - rising[a as usize] - rising[b as usize]
}

impl Witness for FoldEvidence<'_> {
    fn states(&mut self, kept: &MergeNode, folded: &MergeNode) {
        self.counts_inputs = kept.departures.max(folded.departures) <= LARGEST_COUNT;
        if self.counts_inputs {
            self.inputs -= joint(&self.rarities.of_all, kept.departures, folded.departures);
        }
    }

    fn edges(&mut self, kept: &MergeNode, folded: &MergeNode) -> bool {
        if kept.output != folded.output {
            self.outputs -= WRONG_OUTPUT * f64::from(kept.lead.min(folded.lead));
            return self.rarities.is_unreliable && self.outputs > HOPELESS;
        }
        self.outputs += self.rarities.of_output(kept);
        if self.counts_inputs {
            self.inputs += joint(&self.rarities.of_one, kept.count, folded.count);
        }
        true
    }
}
