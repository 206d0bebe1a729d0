//! Guesses the transitions that no trace took.
//!
//! Each known transition with the same input votes, and the more so the more its state acts like the one in question.
//! Each known transition of that state votes too, and the more so the more its input acts like the one in question.

use super::red_blue::KnownStep;
use super::tree::NONE;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::machine::Label;

/// Only the first states and the first inputs vote, up to this number of each.
const MOST_VOTERS: usize = 128;
/// A vote loses a factor of e for each such share of differences.
const DIFFERENCES_TO_FADE: f64 = 1.0 / 8.0;
/// Of a difference, the part that is in the output. The rest is in the target.
const OUTPUT_SHARE: f64 = 0.6;

type Steps = [Vec<Option<KnownStep>>];

/// What a transition does.
#[derive(Clone, Copy, PartialEq)]
struct Behaviour {
    output: Label,
    /// `None` for a loop.
    target: Option<u32>,
}

/// Every step of every state. The last of a state is its label.
pub(super) fn completed(steps: &Steps, budget: Budget) -> Result<Vec<Vec<KnownStep>>> {
    let symbols = steps[0].len() - 1;
    let voting_states = 0..steps.len().min(MOST_VOTERS);
    let mut like_symbols: Vec<Vec<f64>> = Vec::new();
    for symbol in 0..symbols {
        budget.check()?;
        let of_symbol = |other| likeness(steps, voting_states.clone().map(|state| [(state, symbol), (state, other)]));
        like_symbols.push((0..symbols.min(MOST_VOTERS)).map(of_symbol).collect());
    }
    like_symbols.push(Vec::new());
    let mut complete = Vec::new();
    for state in 0..steps.len() {
        budget.check()?;
        let of_state = |other| likeness(steps, (0..=symbols).map(|symbol| [(state, symbol), (other, symbol)]));
        let like_states: Vec<f64> = voting_states.clone().map(of_state).collect();
        let guess = |symbol: usize| {
            let of_states = like_states.iter().enumerate().map(|(other, &weight)| ((other, symbol), weight));
            let of_symbols = like_symbols[symbol].iter().enumerate().map(|(other, &weight)| ((state, other), weight));
            elected(steps, state as u32, of_states.chain(of_symbols))
        };
        complete.push((0..=symbols).map(|symbol| steps[state][symbol].unwrap_or_else(|| guess(symbol))).collect());
    }
    Ok(complete)
}

/// From the pairs of transitions that two states, or two inputs, can be compared by.
fn likeness(steps: &Steps, pairs: impl Iterator<Item = [(usize, usize); 2]>) -> f64 {
    // With nothing to compare, they count as half alike.
    let mut compared = 1.0;
    let mut differences = 0.5;
    for [(state, symbol), (other_state, other_symbol)] in pairs {
        let (Some(a), Some(b)) = (steps[state][symbol], steps[other_state][other_symbol]) else { continue };
        let are_loops = a.target as usize == state && b.target as usize == other_state;
        compared += 1.0;
        differences += if a.output == b.output { 0.0 } else { OUTPUT_SHARE };
        differences += if a.target == b.target || are_loops { 0.0 } else { 1.0 - OUTPUT_SHARE };
    }
    (-differences / compared / DIFFERENCES_TO_FADE).exp()
}

/// A step of `state`, as the transitions that are its `voters` would have it. Without any it is a loop.
fn elected(steps: &Steps, state: u32, voters: impl Iterator<Item = ((usize, usize), f64)>) -> KnownStep {
    let mut votes: Vec<(Behaviour, f64)> = Vec::new();
    for ((source, symbol), weight) in voters {
        let Some(KnownStep { output, target }) = steps[source][symbol] else { continue };
        let target = Some(target).filter(|&target| target != source as u32 && target != state);
        let behaviour = Behaviour { output, target };
        match votes.iter_mut().find(|(known, _)| *known == behaviour) {
            Some((_, sum)) => *sum += weight,
            None => votes.push((behaviour, weight)),
        }
    }
    match votes.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((Behaviour { output, target }, _)) => KnownStep { output, target: target.unwrap_or(state) },
        None => KnownStep { output: NONE, target: state },
    }
}
