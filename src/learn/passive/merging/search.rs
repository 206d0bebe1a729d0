//! Several runs of state merging on one tree. An early wrong merge ruins the rest, so each later run repeats the best
//! so far up to a doubtful merge, and goes another way there. The shortest description wins.

use super::evidence::Rarities;
use super::red_blue::{Decision, MergeStyle, PartialMachine, RedBlue};
use super::tree::MergeTree;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};

/// The windows of the runs, in turn. Labels are scarce, so with them many blue nodes must compete.
const WINDOWS_WITH_OUTPUTS: [usize; 2] = [8, 24];
const WINDOWS_WITH_LABELS: [usize; 2] = [96, 48];
const NOISE: f64 = 0.7;
/// Inputs are weaker evidence than they seem, since a client has a memory of its own.
const INPUT_WEIGHT: f64 = 0.7;
const MOST_RUNS: usize = 200;
/// Runs go on for this much work, which is a fraction of a second, or for so many times that of the first run,
const LEAST_WORK: u64 = 7_000_000;
const TIMES_THE_FIRST: u64 = 6;
/// but never past this.
const MOST_WORK: u64 = 50_000_000;
/// A machine has at most this number of transitions, whatever its limit on states is.
const MOST_TRANSITIONS: usize = 1 << 22;

#[derive(Clone, Copy)]
pub(super) struct MergeSearch {
    pub symbols: usize,
    /// Whether each step has an output. Otherwise only whole words have, and they were not drawn by a client.
    pub has_outputs: bool,
    pub is_unreliable: bool,
    pub most_states: usize,
    pub seed: u64,
    /// The work that it may take is divided by this.
    pub haste: u64,
}

impl MergeSearch {
    /// The best machine, and the error of the budget if that ended the search early.
    pub fn run(self, tree: &MergeTree, budget: Budget) -> Result<(PartialMachine, Option<Error>)> {
        let rarities = Rarities::of(tree, self.symbols, self.is_unreliable);
        let most_states = self.most_states.min(MOST_TRANSITIONS / (self.symbols + 1));
        let begin = |run: usize| RedBlue::new(tree.clone(), self.symbols, &rarities, self.style(run));
        let Some(mut best) = begin(0).run(most_states, budget)? else {
            let detail = format!("no machine of at most {most_states} states was found that agrees with the traces");
            return Err(Code::NoFit.because(detail));
        };
        let allowed = (TIMES_THE_FIRST * best.work).clamp(LEAST_WORK, MOST_WORK) / self.haste;
        let mut work = best.work;
        let mut rng = fastrand::Rng::with_seed(self.seed);
        for run in 1..MOST_RUNS {
            if work + best.work > allowed {
                break;
            }
            let mut merging = begin(run);
            if run >= WINDOWS_WITH_OUTPUTS.len() {
                merging.depart_from(up_to_a_doubt(&best.decisions, &mut rng));
            }
            // A run that has grown far beyond the best will not win.
            let found = match merging.run(most_states.min(2 * best.steps.len() + 8), budget) {
                Ok(found) => found,
                Err(error) => return Ok((best, Some(error))),
            };
            work += found.as_ref().map_or(best.work, |found| found.work) + tree.edges().len() as u64;
            if let Some(better) = found.filter(|found| found.is_better_than(&best)) {
                best = better;
            }
        }
        Ok((best, None))
    }

    fn style(self, run: usize) -> MergeStyle {
        let windows = if self.has_outputs { WINDOWS_WITH_OUTPUTS } else { WINDOWS_WITH_LABELS };
        MergeStyle {
            window: windows[run % windows.len()],
            noise: if run < windows.len() { 0.0 } else { NOISE },
            input_weight: if self.has_outputs { INPUT_WEIGHT } else { 0.0 },
            seed: self.seed.wrapping_add(run as u64),
        }
    }
}

/// The decisions up to a random one. It is likelier the more traces it concerns, and the closer it was.
fn up_to_a_doubt<'a>(decisions: &'a [Decision], rng: &mut fastrand::Rng) -> &'a [Decision] {
    let doubt = |decision: &Decision| f64::from(decision.departures) / (1.0 + decision.margin);
    let mut rest = rng.f64() * decisions.iter().map(doubt).sum::<f64>();
    for (place, decision) in decisions.iter().enumerate() {
        rest -= doubt(decision);
        if rest < 0.0 {
            return &decisions[..=place];
        }
    }
    &[]
}
