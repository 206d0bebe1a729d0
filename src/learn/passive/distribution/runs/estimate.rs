//! From counts to weights, and what those weights cost to describe.
//!
//! A state first emits a symbol or ends, and then chooses its target. Each such choice has a Dirichlet prior that
//! favours few outcomes. Small counts are discounted, as in variational Bayes, so that spare transitions die.

use crate::learn::passive::distribution::counting::{SymbolMatrices, add_scaled, sum};

use serde::{Deserialize, Serialize};

/// What each count gives up, once a run is near its optimum.
pub(crate) const DISCOUNT: f32 = 0.5;
/// No choice has a lower probability during a pass, so that every word has a path.
const FLOOR: f32 = 1e-7;
/// The prior's count for each symbol, and for all targets together.
const SYMBOL_PRIOR: f64 = 0.2;
const TARGETS_PRIOR: f64 = 1.0;
/// The approximation prices each weight as if the states could be seen, which overstates what it costs.
const SHARE_OF_COST: f64 = 0.6;
/// A smaller count changes no cost.
const NEGLIGIBLE: f32 = 1e-3;

/// What a state's choice of its target depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TargetChoice {
    /// The state and the symbol. A deterministic automaton is one of these.
    BySymbol,
    /// The state alone, as in a hidden Markov model. It has far fewer weights.
    ByState,
}

pub(crate) fn weights_of(counts: &SymbolMatrices, choice: TargetChoice, discount: f32) -> SymbolMatrices {
    let mut weights = SymbolMatrices::zero(counts.states, counts.symbols);
    let states = counts.states;
    weights.initial_mut().copy_from_slice(counts.initial());
    normalise(&mut weights.initial_mut()[..states], discount);
    let mut targets = vec![0.0; counts.width];
    for state in 0..states {
        let mut emissions = counts.emissions(state);
        normalise(&mut emissions, discount);
        weights.finals_mut()[state] = emissions[counts.symbols];
        if choice == TargetChoice::ByState {
            targets = counts.targets(state);
            normalise(&mut targets[..states], discount);
        }
        for (symbol, &emission) in emissions[..counts.symbols].iter().enumerate() {
            if choice == TargetChoice::BySymbol {
                targets.copy_from_slice(counts.row(state, symbol));
                normalise(&mut targets[..states], discount);
            }
            add_scaled(weights.row_mut(state, symbol), emission, &targets);
        }
    }
    weights
}

/// Turns counts into probabilities. The discount of a count fades as the count itself nears zero.
fn normalise(counts: &mut [f32], discount: f32) {
    const LEAST: f32 = 1e-12;
    for count in counts.iter_mut() {
        let positive = count.max(LEAST);
        *count = positive * (positive / (positive + discount));
    }
    let scale = sum(counts).recip();
    for count in counts {
        *count = (*count * scale).max(FLOOR);
    }
}

/// By how much the evidence for an automaton is below its log-likelihood, as Cheeseman and Stutz approximate it.
pub(crate) fn cost_of(counts: &SymbolMatrices, choice: TargetChoice) -> f64 {
    let states = counts.states;
    let of_targets = |row: &[f32]| cost_of_choice(&row[..states], TARGETS_PRIOR / states as f64);
    let mut cost = of_targets(counts.initial());
    for state in 0..states {
        cost += cost_of_choice(&counts.emissions(state), SYMBOL_PRIOR);
        cost += match choice {
            TargetChoice::ByState => of_targets(&counts.targets(state)),
            TargetChoice::BySymbol => (0..counts.symbols).map(|symbol| of_targets(counts.row(state, symbol))).sum(),
        };
    }
    SHARE_OF_COST * cost
}

/// The greatest log-likelihood of `counts`, less their log-likelihood under a Dirichlet prior.
fn cost_of_choice(counts: &[f32], prior: f64) -> f64 {
    let mut total = 0.0;
    let mut cost = 0.0;
    let of_nothing = log_gamma(prior);
    for count in counts.iter().filter(|&&count| count > NEGLIGIBLE).map(|&count| f64::from(count)) {
        total += count;
        cost += count * count.ln() - log_gamma(count + prior) + of_nothing;
    }
    if total == 0.0 {
        return 0.0;
    }
    let whole_prior = prior * counts.len() as f64;
    cost - total * total.ln() + log_gamma(total + whole_prior) - log_gamma(whole_prior)
}

/// By Stirling's series, which is good to seven digits from 6 on.
fn log_gamma(mut x: f64) -> f64 {
    let mut product = 1.0;
    while x < 6.0 {
        product *= x;
        x += 1.0;
    }
    let series = 1.0 / (12.0 * x) - 1.0 / (360.0 * x * x * x);
    (x - 0.5) * x.ln() - x + 0.5 * std::f64::consts::TAU.ln() + series - product.ln()
}

#[cfg(test)]
#[test]
fn log_gamma_gives_factorials_and_the_root_of_pi() {
    assert!((log_gamma(11.0) - 3_628_800f64.ln()).abs() < 1e-6);
    assert!((log_gamma(0.5) - std::f64::consts::PI.sqrt().ln()).abs() < 1e-6);
}
