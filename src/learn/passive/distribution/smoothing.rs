//! From the counts of a run to a distribution that gives every word some probability.

use super::counting::{SymbolMatrices, add_scaled};
use super::runs::{FEWEST_USES, TargetChoice};
use crate::model::distribution::{Distribution, RandomMove};
use crate::model::word::{Alphabet, Symbol};

/// Each state gets this number of visits more, spread over the symbols as they are in the whole sample.
const ADDED_VISITS: f64 = 0.5;

/// A symbol that a state never emitted leads to the commonest targets of that symbol, at most this number of `guesses`.
pub(super) fn smoothed(
    counts: &SymbolMatrices,
    choice: TargetChoice,
    alphabet: &Alphabet,
    guesses: usize,
) -> Distribution {
    let emissions: Vec<Vec<f32>> = (0..counts.states).map(|state| counts.emissions(state)).collect();
    let uses = |outcome: usize| 1.0 + emissions.iter().map(|row| f64::from(row[outcome])).sum::<f64>();
    let overall = shares((0..=counts.symbols).map(uses).collect());
    let usual: Vec<Vec<(u32, f64)>> =
        (0..counts.symbols).map(|symbol| usual_targets(counts, symbol, guesses)).collect();
    let mut initial = vec![0.0; counts.states];
    for (state, probability) in chosen(counts.initial()).unwrap_or_else(|| vec![(0, 1.0)]) {
        initial[state as usize] = probability;
    }
    let mut distribution = Distribution { alphabet: alphabet.clone(), initial, finals: Vec::new(), moves: Vec::new() };
    for (state, emissions) in emissions.iter().enumerate() {
        let padded = emissions.iter().zip(&overall).map(|(&count, share)| f64::from(count) + ADDED_VISITS * share);
        let emitted = shares(padded.collect());
        let shared = chosen(&counts.targets(state)).filter(|_| choice == TargetChoice::ByState);
        let mut moves = Vec::new();
        for symbol in 0..counts.symbols {
            let own = || chosen(counts.row(state, symbol));
            let is_emitted = emissions[symbol] >= FEWEST_USES;
            let targets = shared.clone().filter(|_| is_emitted).or_else(own);
            for &(to, share) in targets.as_ref().unwrap_or(&usual[symbol]) {
                moves.push(RandomMove { symbol: symbol as Symbol, to, probability: emitted[symbol] * share });
            }
        }
        distribution.finals.push(emitted[counts.symbols]);
        distribution.moves.push(moves);
    }
    distribution
}

/// The targets that were chosen, with their shares.
fn chosen(counts: &[f32]) -> Option<Vec<(u32, f64)>> {
    let used = (0..).zip(counts).filter(|(_, count)| **count >= FEWEST_USES);
    let (targets, counts): (Vec<u32>, Vec<f64>) = used.map(|(target, &count)| (target, f64::from(count))).unzip();
    (!targets.is_empty()).then(|| targets.into_iter().zip(shares(counts)).collect())
}

fn usual_targets(counts: &SymbolMatrices, symbol: usize, most: usize) -> Vec<(u32, f64)> {
    let mut uses = vec![0.0; counts.width];
    for state in 0..counts.states {
        add_scaled(&mut uses, 1.0, counts.row(state, symbol));
    }
    let mut by_use: Vec<usize> = (0..counts.states).collect();
    by_use.sort_by(|&a, &b| uses[b].total_cmp(&uses[a]));
    for &rare in by_use.iter().skip(most) {
        uses[rare] = 0.0;
    }
    chosen(&uses).unwrap_or_else(|| vec![(by_use[0] as u32, 1.0)])
}

fn shares(mut counts: Vec<f64>) -> Vec<f64> {
    let total: f64 = counts.iter().sum();
    for count in &mut counts {
        *count /= total;
    }
    counts
}
