//! Several runs of state merging on one tree. An early wrong merge ruins the rest, so each later run repeats the best
//! so far up to a doubtful merge, and goes another way there. The shortest description wins.

use super::evidence::Rarities;
use super::red_blue::{Decision, MergeStyle, PartialMachine, RedBlue};
use super::tree::MergeTree;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};

/// A protocol has habits, and its busiest nodes are the safest to merge. A machine without habits needs many blue nodes
/// to compete, and so do labels, which are scarce. The first runs try each, and the later ones go on with the best.
const APPROACHES_TO_OUTPUTS: &[Approach] =
    &[Approach { window: 8, doubt: 1.5 }, Approach { window: 24, doubt: 1.5 }, Approach { window: 200, doubt: 1000.0 }];
const APPROACHES_TO_LABELS: &[Approach] =
    &[Approach { window: 96, doubt: 1000.0 }, Approach { window: 48, doubt: 1.5 }];
const NOISE: f64 = 0.7;
/// Inputs are weaker evidence than they seem, since a client has a memory of its own.
const INPUT_WEIGHT: f64 = 0.7;
const MOST_RUNS: usize = 200;
/// Runs go on for this much work, which is a fraction of a second, or for so many times that of the best run,
const LEAST_WORK: u64 = 7_000_000;
const TIMES_THE_BEST: u64 = 6;
/// but never past this.
const MOST_WORK: u64 = 50_000_000;
/// A machine has at most this number of transitions, whatever its limit on states is.
const MOST_TRANSITIONS: usize = 1 << 22;

/// As in [`MergeStyle`].
#[derive(Clone, Copy)]
struct Approach {
    window: usize,
    doubt: f64,
}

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
        let approaches = if self.has_outputs { APPROACHES_TO_OUTPUTS } else { APPROACHES_TO_LABELS };
        let mut rng = fastrand::Rng::with_seed(self.seed);
        let mut best: Option<(PartialMachine, Approach)> = None;
        let mut work = 0;
        for run in 0..MOST_RUNS {
            let first_try = approaches.get(run).copied();
            let Some(approach) = first_try.or(best.as_ref().map(|(_, approach)| *approach)) else { break };
            let noise = if first_try.is_some() { 0.0 } else { NOISE };
            let mut merging =
                RedBlue::new(tree.clone(), self.symbols, &rarities, self.style(approach, noise, rng.u64(..)));
            let mut most_states = most_states;
            if let Some((best, _)) = &best {
                let usual = (TIMES_THE_BEST * best.work).clamp(LEAST_WORK, MOST_WORK) / self.haste;
                let allowed = if first_try.is_some() { MOST_WORK } else { usual };
                if work + best.work > allowed {
                    break;
                }
                if first_try.is_none() {
                    merging.depart_from(up_to_a_doubt(&best.decisions, &mut rng));
                }
                // A run that has grown far beyond the best will not win.
                most_states = most_states.min(2 * best.steps.len() + 8);
            }
            let (found, spent) = match merging.run(most_states, budget) {
                Ok(outcome) => outcome,
                Err(error) => return best.map(|(best, _)| (best, Some(error.clone()))).ok_or(error),
            };
            work += spent + tree.edges().len() as u64;
            if let Some(better) = found.filter(|found| best.as_ref().is_none_or(|(best, _)| found.is_better_than(best)))
            {
                best = Some((better, approach));
            }
        }
        let detail = || format!("no machine of at most {most_states} states was found that agrees with the traces");
        best.map(|(best, _)| (best, None)).ok_or_else(|| Code::NoFit.because(detail()))
    }

    fn style(self, Approach { window, doubt }: Approach, noise: f64, seed: u64) -> MergeStyle {
        MergeStyle { window, doubt, noise, input_weight: if self.has_outputs { INPUT_WEIGHT } else { 0.0 }, seed }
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
