//! Gives an automaton more states than it needs, and then merges them while the evidence rises.

use super::training::{Trained, Trainer};
use crate::error::Result;
use crate::learn::passive::distribution::counting::{SymbolMatrices, add_scaled, sum};

/// A state with fewer visits is dropped.
const FEWEST_VISITS: f32 = 0.5;
/// Merging ends after this number of single pairs in a row have been refused.
const MOST_REFUSALS: usize = 5;
/// States are compared by this number of the commonest symbols, two steps ahead.
const SYMBOLS_COMPARED: usize = 24;
/// The share of a split state's counts that goes to random targets, so that lost transitions can return.
const RANDOM_SHARE: f32 = 0.03;

/// Counts that add up to about one for each state.
pub(crate) fn random_counts(states: usize, symbols: usize, rng: &mut fastrand::Rng) -> SymbolMatrices {
    let mut counts = SymbolMatrices::zero(states, symbols);
    for count in &mut counts.cells {
        *count = rng.f32().powi(4) * 5.0 / (states * symbols.max(1)) as f32;
    }
    counts.clear_padding();
    for state in 0..states {
        counts.finals_mut()[state] = 0.1 * rng.f32();
    }
    counts
}

/// Splits states until there are this number of `states`, the busiest first. Noise sets the parts of a state apart.
pub(crate) fn split(counts: &SymbolMatrices, states: usize, rng: &mut fastrand::Rng) -> SymbolMatrices {
    let visits = counts.visits();
    let mut parts = vec![1usize; counts.states];
    for _ in counts.states..states {
        let claim = |state: usize| visits[state].sqrt() / (parts[state] * parts[state]) as f32;
        let busiest = (0..counts.states).max_by(|&a, &b| claim(a).total_cmp(&claim(b))).unwrap_or(0);
        parts[busiest] += 1;
    }
    let mut numbers = 0..;
    let heirs_of = |&parts: &usize| numbers.by_ref().take(parts).map(|heir| (heir, 1.0 / parts as f32)).collect();
    let heirs: Vec<Vec<(usize, f32)>> = parts.iter().map(heirs_of).collect();
    let mut grown = counts.handed_down(&heirs, parts.iter().sum());
    for count in &mut grown.cells {
        *count *= 0.05 + 2.0 * rng.f32().powi(2);
    }
    let noise = random_counts(grown.states, grown.symbols, rng);
    for (state, visits) in grown.visits().into_iter().enumerate() {
        for symbol in 0..grown.symbols {
            add_scaled(grown.row_mut(state, symbol), RANDOM_SHARE * visits, noise.row(state, symbol));
        }
        grown.finals_mut()[state] += RANDOM_SHARE * visits * noise.finals()[state];
        grown.initial_mut()[state] += RANDOM_SHARE * sum(counts.initial()) / states as f32;
    }
    grown
}

/// Merges pairs of states that have a like future, several at a time while that works. Above `most_states` it merges
/// whatever the evidence says.
pub(crate) fn reduce(trainer: &mut Trainer, mut run: Trained, most_states: usize) -> Result<Trained> {
    let mut at_once = run.counts.states.div_ceil(8);
    // A refused pair is known by the first numbers of its states.
    let mut names: Vec<usize> = (0..run.counts.states).collect();
    let mut refused: Vec<(usize, usize)> = Vec::new();
    let mut refusals = 0;
    while run.counts.states > 1 && (refusals < MOST_REFUSALS || run.counts.states > most_states) {
        let excess = run.counts.states.saturating_sub(most_states);
        let is_open = |a: usize, b: usize| excess > 0 || !refused.contains(&(names[a], names[b]));
        let pairs = closest_pairs(&run.counts, if excess > 0 { excess.div_ceil(4) } else { at_once }, is_open);
        let Some(&(a, b)) = pairs.first() else { break };
        let (counts, kept) = merged(&run.counts, &pairs);
        let accepted = match excess {
            0 => trainer.challenge(&counts, &run)?,
            _ => Some(trainer.converge(&counts, run.choice, 6)?),
        };
        match accepted {
            Some(smaller) => {
                run = trainer.converge(&smaller.counts, run.choice, 3)?;
                names = kept.iter().map(|&state| names[state]).collect();
                refusals = 0;
            }
            None if pairs.len() > 1 => at_once = pairs.len() / 2,
            None => {
                refused.push((names[a], names[b]));
                refusals += 1;
            }
        }
    }
    Ok(run)
}

/// With each of `pairs` as one state, and without the states that are never visited. It also gives the states that stay.
fn merged(counts: &SymbolMatrices, pairs: &[(usize, usize)]) -> (SymbolMatrices, Vec<usize>) {
    let visits = counts.visits();
    let is_absorbed = |state: usize| pairs.iter().any(|&(_, second)| second == state);
    let absorbs = |state: usize| pairs.iter().any(|&(first, _)| first == state);
    let stays = |&state: &usize| absorbs(state) || !is_absorbed(state) && visits[state] >= FEWEST_VISITS;
    let kept: Vec<usize> = (0..counts.states).filter(stays).collect();
    let mut heirs = vec![Vec::new(); counts.states];
    for (heir, &state) in kept.iter().enumerate() {
        heirs[state].push((heir, 1.0));
    }
    for &(first, second) in pairs {
        heirs[second] = heirs[first].clone();
    }
    (counts.handed_down(&heirs, kept.len()), kept)
}

/// At most `count` pairs that share no state, those first whose merging would lose the least likelihood.
fn closest_pairs(counts: &SymbolMatrices, count: usize, is_open: impl Fn(usize, usize) -> bool) -> Vec<(usize, usize)> {
    let futures = futures(counts);
    let own: Vec<f64> = futures.iter().map(|future| log_likelihood(future.iter().copied())).collect();
    let mut losses = Vec::new();
    for b in 0..counts.states {
        for a in (0..b).filter(|&a| is_open(a, b)) {
            let joint = log_likelihood(futures[a].iter().zip(&futures[b]).map(|(x, y)| x + y));
            losses.push((own[a] + own[b] - joint, a, b));
        }
    }
    losses.sort_by(|x, y| x.0.total_cmp(&y.0));
    let mut is_taken = vec![false; counts.states];
    let mut pairs = Vec::new();
    for (_, a, b) in losses {
        if pairs.len() < count && !is_taken[a] && !is_taken[b] {
            is_taken[a] = true;
            is_taken[b] = true;
            pairs.push((a, b));
        }
    }
    pairs
}

/// For each state, how often it is followed by each two symbols. The rare symbols count as one, and so does the end.
fn futures(counts: &SymbolMatrices) -> Vec<Vec<f32>> {
    let emissions: Vec<Vec<f32>> = (0..counts.states).map(|state| counts.emissions(state)).collect();
    let uses: Vec<f32> = (0..counts.symbols).map(|symbol| emissions.iter().map(|row| row[symbol]).sum()).collect();
    let mut by_use: Vec<usize> = (0..counts.symbols).collect();
    by_use.sort_by(|&a, &b| uses[b].total_cmp(&uses[a]));
    let end = counts.symbols.min(SYMBOLS_COMPARED + 1);
    let mut classes = vec![end; counts.symbols + 1];
    for (rank, &symbol) in by_use.iter().enumerate() {
        classes[symbol] = rank.min(SYMBOLS_COMPARED);
    }
    let mut next = vec![vec![0.0; end + 1]; counts.states];
    for (next, emissions) in next.iter_mut().zip(&emissions) {
        let visits = emissions.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        for (&class, count) in classes.iter().zip(emissions) {
            next[class] += count / visits;
        }
    }
    let future_of = |state: usize| {
        let mut future = vec![0.0; end * (end + 1)];
        for symbol in 0..counts.symbols {
            for (&count, next) in counts.row(state, symbol).iter().zip(&next).filter(|(count, _)| **count > 1e-3) {
                for (sum, share) in future[classes[symbol] * (end + 1)..].iter_mut().zip(next) {
                    *sum += count * share;
                }
            }
        }
        future.push(counts.finals()[state]);
        future
    };
    (0..counts.states).map(future_of).collect()
}

/// Of outcomes with these counts, under their own shares.
fn log_likelihood(counts: impl Iterator<Item = f32>) -> f64 {
    let mut total = 0.0;
    let mut sum = 0.0;
    for count in counts.filter(|&count| count > 1e-3) {
        total += f64::from(count);
        sum += f64::from(count) * f64::from(count.ln());
    }
    if total > 0.0 { sum - total * total.ln() } else { 0.0 }
}
