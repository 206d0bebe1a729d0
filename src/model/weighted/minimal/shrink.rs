//! Makes the weights of an integer automaton small, by elementary changes of basis.
//!
//! Adding c times state j to state i adds c·row j to row i and takes c·column i from column j, and
//! changes no word's weight. Such moves are made while one lowers the sum of the squared weights.
//! Then signs are flipped towards positive, and states are numbered in the order they are reached.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::algebra::linear::dot;
use crate::algebra::semiring::Integer;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::automaton::Automaton;

/// Multiplications to spend on looking for moves.
const EFFORT: usize = 1 << 31;

/// A small automaton settles long before this many passes over its pairs of states.
const MOST_SWEEPS: usize = 1000;
/// While the sum of squares is below this, floats hold every weight exactly.
const EXACT: f64 = (1u128 << 100) as f64;

/// For each state, its row of every matrix and its final weight; and its column of every matrix
/// and its initial weight.
struct DenseWeights {
    rows: Vec<Vec<f64>>,
    columns: Vec<Vec<f64>>,
}

pub(super) fn shrink(automaton: Automaton<Integer>, budget: Budget) -> Result<Automaton<Integer>> {
    let states = automaton.states;
    let symbols = automaton.alphabet.len();
    let float = |weight: &BigInt| weight.to_f64().unwrap_or(f64::INFINITY);
    let sweeps = EFFORT / states.saturating_pow(3).saturating_mul(2 * symbols).max(1);
    if sweeps == 0 || automaton.weights().map(|weight| float(weight).powi(2)).sum::<f64>() >= EXACT {
        return Ok(automaton);
    }
    let lines =
        |ends: Vec<BigInt>| ends.iter().map(|end| [vec![0.0; states * symbols], vec![float(end)]].concat()).collect();
    let mut weights = DenseWeights { rows: lines(automaton.finals()), columns: lines(automaton.initial()) };
    for (from, symbol, to, weight) in automaton.transitions() {
        weights.set(from, symbol as usize, to, float(weight));
    }
    for _ in 0..sweeps.min(MOST_SWEEPS) {
        if !weights.sweep(budget)? {
            break;
        }
    }
    weights.prefer_positive();
    let order = weights.order();
    let exact = |x: f64| BigInt::from(x as i64);
    let ends = |lines: &[Vec<f64>]| order.iter().map(|&state| exact(lines[state][states * symbols])).collect();
    let row = |i: usize| order.iter().map(|&to| exact(weights.get(order[i / symbols], i % symbols, to))).collect();
    let rows = (0..states * symbols).map(row).collect();
    Ok(Automaton::from_rows(Integer, automaton.alphabet, ends(&weights.columns), rows, ends(&weights.rows)))
}

impl DenseWeights {
    fn states(&self) -> usize {
        self.rows.len()
    }

    fn symbols(&self) -> usize {
        (self.rows[0].len() - 1) / self.states()
    }

    fn get(&self, from: usize, symbol: usize, to: usize) -> f64 {
        self.rows[from][symbol * self.states() + to]
    }

    fn set(&mut self, from: usize, symbol: usize, to: usize, weight: f64) {
        let offset = symbol * self.states();
        self.rows[from][offset + to] = weight;
        self.columns[to][offset + from] = weight;
    }

    /// What the move makes of the one entry of a matrix that lies in both row i and column j.
    fn corner(&self, i: usize, j: usize, symbol: usize, c: f64) -> f64 {
        let [m, p, q, s] = [(i, j), (j, j), (i, i), (j, i)].map(|(from, to)| self.get(from, symbol, to) as i128);
        let c = c as i128;
        (m + c * (p - q)).saturating_sub(c.saturating_mul(c * s)) as f64
    }

    fn sweep(&mut self, budget: Budget) -> Result<bool> {
        let mut improved = false;
        for i in 0..self.states() {
            budget.check()?;
            for j in (0..self.states()).filter(|&j| j != i) {
                if let Some(c) = self.best_move(i, j) {
                    self.apply(i, j, c);
                    improved = true;
                }
            }
        }
        Ok(improved)
    }

    fn best_move(&self, i: usize, j: usize) -> Option<f64> {
        let rows = &self.rows;
        let columns = &self.columns;
        let slope = dot(&rows[i], &rows[j]) - dot(&columns[j], &columns[i]);
        let curve = dot(&rows[j], &rows[j]) + dot(&columns[i], &columns[i]);
        let change = |c: f64| {
            let corner = |symbol: usize| {
                let [m, p, q] = [(i, j), (j, j), (i, i)].map(|(from, to)| self.get(from, symbol, to));
                self.corner(i, j, symbol, c).powi(2) + m * m - (m + c * p).powi(2) - (m - c * q).powi(2)
            };
            // The last term outweighs rounding, so that a move that gains nothing is not made.
            2.0 * c * slope + c * c * curve + (0..self.symbols()).map(corner).sum::<f64>() + 1e-9 * c * c * curve
        };
        let best = if curve > 0.0 { -slope / curve } else { 0.0 };
        let moves = [best, best / 2.0, 2.0 * best, 1.0, -1.0].map(f64::round).into_iter().filter(|&c| c != 0.0);
        moves
            .map(|c| (change(c), c))
            .filter(|&(change, _)| change < 0.0)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, c)| c)
    }

    fn apply(&mut self, i: usize, j: usize, c: f64) {
        let end = self.states() * self.symbols();
        for symbol in 0..self.symbols() {
            let corner = self.corner(i, j, symbol, c);
            let row: Vec<f64> =
                (0..self.states()).map(|to| self.get(i, symbol, to) + c * self.get(j, symbol, to)).collect();
            for from in 0..self.states() {
                self.set(from, symbol, j, self.get(from, symbol, j) - c * self.get(from, symbol, i));
            }
            for (to, x) in row.into_iter().enumerate() {
                self.set(i, symbol, to, if to == j { corner } else { x });
            }
        }
        self.rows[i][end] += c * self.rows[j][end];
        self.columns[j][end] -= c * self.columns[i][end];
    }

    /// Negates a state, or all states, wherever that leaves fewer negative weights.
    fn prefer_positive(&mut self) {
        let states = self.states();
        let sign = |x: &f64| i64::from(*x > 0.0) - i64::from(*x < 0.0);
        let leaning = |weights: &Self, state: usize| {
            let loops: i64 = (0..weights.symbols()).map(|symbol| sign(&weights.get(state, symbol, state))).sum();
            weights.rows[state].iter().chain(&weights.columns[state]).map(sign).sum::<i64>() - 2 * loops
        };
        while let Some(state) = (0..states).find(|&state| leaning(self, state) < 0) {
            for lines in [&mut self.rows, &mut self.columns] {
                for x in lines[state].iter_mut() {
                    *x = -*x;
                }
                for line in lines.iter_mut() {
                    let end = line.len() - 1;
                    for x in line[..end].iter_mut().skip(state).step_by(states) {
                        *x = -*x;
                    }
                }
            }
        }
        let mut ends: Vec<&mut f64> =
            self.rows.iter_mut().chain(&mut self.columns).filter_map(|line| line.last_mut()).collect();
        if ends.iter().map(|end| sign(end)).sum::<i64>() < 0 {
            for end in ends.iter_mut() {
                **end = -**end;
            }
        }
    }

    fn order(&self) -> Vec<usize> {
        let states = self.states();
        let mut order: Vec<usize> = (0..states).filter(|&state| self.columns[state].last() != Some(&0.0)).collect();
        for next in 0..states {
            let from = order.get(next).copied();
            let reached =
                |to: usize| from.is_none_or(|from| (0..self.symbols()).any(|symbol| self.get(from, symbol, to) != 0.0));
            let new: Vec<usize> = (0..states).filter(|&to| reached(to) && !order.contains(&to)).collect();
            order.extend(new);
        }
        order
    }
}
