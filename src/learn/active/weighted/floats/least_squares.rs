//! Moves the weights of an automaton to where they fit the facts best (Levenberg, 1944; Marquardt, 1963).
//!
//! A block holds short words, and an error in a weight grows with each symbol. Fitting long words too leaves
//! the automaton more exact than any one answer.

use nalgebra::{DMatrix, DVector};

use crate::budget::Budget;
use crate::error::Result;
use crate::learn::active::table::{NoiseModel, Weights};
use crate::model::word::{Symbol, Word};

const MOST_ROUNDS: usize = 30;
/// A round that leaves more than this part of the squared error is the last.
const SETTLED: f64 = 0.99;
/// The damping starts here, and moves by this factor. A change of basis changes no weight, so it is never zero.
const FIRST_DAMPING: f64 = 1e-6;
const DAMPING_STEP: f64 = 10.0;
const LEAST_DAMPING: f64 = 1e-13;
const MOST_DAMPING: f64 = 1e4;
/// The facts are taken this many at a time, between two looks at the budget.
const FACTS_AT_ONCE: usize = 128;

/// A word and its answer.
pub(super) type Point = (Word, f64);

/// The numbers of an automaton in one list: the initial weights, the rows of the matrices, and the final weights.
struct Parameters {
    states: usize,
    symbols: usize,
    values: DVector<f64>,
}

/// The fit at some parameters, as a linear problem.
struct Linearised {
    curvature: DMatrix<f64>,
    descent: DVector<f64>,
    uncertainties: Vec<f64>,
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn add_scaled(sum: &mut [f64], scale: f64, row: &[f64]) {
    for (total, x) in sum.iter_mut().zip(row) {
        *total += scale * x;
    }
}

impl Parameters {
    fn new(Weights { initial, rows, finals }: &Weights, symbols: usize) -> Self {
        let values = [&initial[..], &rows.concat(), finals].concat();
        Self { states: initial.len(), symbols, values: values.into() }
    }

    fn into_weights(self) -> Weights {
        let mut rows: Vec<Vec<f64>> = self.values.as_slice().chunks(self.states).map(<[f64]>::to_vec).collect();
        let finals = rows.pop().unwrap_or_default();
        let initial = rows.remove(0);
        Weights { initial, rows, finals }
    }

    /// Where the row of `state` and `symbol` begins.
    fn place(&self, state: usize, symbol: Symbol) -> usize {
        self.states * (1 + state * self.symbols + symbol as usize)
    }

    fn line(&self, place: usize) -> &[f64] {
        &self.values.as_slice()[place..place + self.states]
    }

    fn finals(&self) -> &[f64] {
        self.line(self.values.len() - self.states)
    }

    /// The row after each prefix of `word`.
    fn rows(&self, word: &[Symbol]) -> Vec<Vec<f64>> {
        let mut rows = vec![self.line(0).to_vec()];
        for (step, &symbol) in word.iter().enumerate() {
            let mut next = vec![0.0; self.states];
            for (state, weight) in rows[step].iter().enumerate() {
                add_scaled(&mut next, *weight, self.line(self.place(state, symbol)));
            }
            rows.push(next);
        }
        rows
    }

    fn weight(&self, word: &[Symbol]) -> f64 {
        dot(&self.rows(word)[word.len()], self.finals())
    }

    /// Adds to `slope` how the weight of `word` moves with each parameter, and gives the size of its terms.
    fn differentiate(&self, word: &[Symbol], slope: &mut [f64]) -> f64 {
        let rows = self.rows(word);
        let mut column = self.finals().to_vec();
        let mut terms = largest(&rows[word.len()]) * largest(&column);
        slope[self.values.len() - self.states..].copy_from_slice(&rows[word.len()]);
        for (row, &symbol) in rows.iter().zip(word).rev() {
            for (state, weight) in row.iter().enumerate() {
                add_scaled(&mut slope[self.place(state, symbol)..], *weight, &column);
            }
            let matrix = (0..self.states).map(|state| self.line(self.place(state, symbol)));
            let heaviest = matrix.clone().map(largest).fold(0.0, f64::max);
            terms = terms.max(largest(row) * heaviest * largest(&column));
            column = matrix.map(|line| dot(line, &column)).collect();
        }
        slope[..self.states].copy_from_slice(&column);
        terms
    }

    fn linearise(&self, points: &[Point], noise_model: NoiseModel, budget: Budget) -> Result<Linearised> {
        let size = self.values.len();
        let mut curvature = DMatrix::zeros(size, size);
        let mut descent = DVector::zeros(size);
        let mut uncertainties = Vec::new();
        for batch in points.chunks(FACTS_AT_ONCE) {
            budget.check()?;
            let mut slopes = DMatrix::zeros(size, batch.len());
            for (slope, &(ref word, answer)) in slopes.as_mut_slice().chunks_mut(size).zip(batch) {
                let uncertainty = noise_model.uncertainty_of_sum(answer, self.differentiate(word, slope));
                for entry in slope.iter_mut() {
                    *entry /= uncertainty;
                }
                add_scaled(descent.as_mut_slice(), (answer - self.weight(word)) / uncertainty, slope);
                uncertainties.push(uncertainty);
            }
            curvature.gemm(1.0, &slopes, &slopes.transpose(), 1.0);
        }
        Ok(Linearised { curvature, descent, uncertainties })
    }

    fn squared_error(&self, points: &[Point], uncertainties: &[f64]) -> f64 {
        let misses =
            points.iter().zip(uncertainties).map(|(&(ref word, answer), unit)| (answer - self.weight(word)) / unit);
        misses.map(|miss| miss * miss).sum()
    }

    /// `None` if the problem has no solution with so little `damping`.
    fn moved(&self, problem: &Linearised, damping: f64) -> Option<Self> {
        let mut damped = problem.curvature.clone();
        for place in 0..self.values.len() {
            let own = damped[(place, place)];
            // A parameter that no fact depends on stays as it is.
            damped[(place, place)] = if own > 0.0 { own * (1.0 + damping) } else { 1.0 };
        }
        Some(Self { values: &self.values + damped.cholesky()?.solve(&problem.descent), ..*self })
    }
}

/// `weights`, which have at least one state, moved to fit the `points`.
pub(super) fn refine(
    weights: &Weights,
    symbols: usize,
    points: &[Point],
    noise_model: NoiseModel,
    budget: Budget,
) -> Result<Weights> {
    let mut best = Parameters::new(weights, symbols);
    let mut damping = FIRST_DAMPING;
    for _ in 0..MOST_ROUNDS {
        let problem = best.linearise(points, noise_model, budget)?;
        let before = best.squared_error(points, &problem.uncertainties);
        let mut after = before;
        while after == before && damping <= MOST_DAMPING {
            budget.check()?;
            let moved =
                best.moved(&problem, damping).map(|next| (next.squared_error(points, &problem.uncertainties), next));
            match moved.filter(|(error, _)| *error < before) {
                Some(better) => (after, best) = better,
                None => damping *= DAMPING_STEP,
            }
        }
        damping = LEAST_DAMPING.max(damping / DAMPING_STEP);
        if !before.is_finite() || after >= SETTLED * before {
            break;
        }
    }
    Ok(best.into_weights())
}
