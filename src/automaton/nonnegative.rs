//! Looks for an automaton with non-negative weights that equals a minimal integer one.
//!
//! One exists exactly when some finite set of rows, each with a non-negative output, has the initial
//! row and all its own successors among its non-negative combinations (Berstel and Reutenauer).
//! No method is known to find it whenever it exists. This one starts from nothing and, for a row
//! that is not yet a combination, takes away generators for as long as what is left still weighs
//! no sampled suffix below zero; that remainder is the next generator. The sample only guides the
//! search: the result rests on exact identities between rows.

use std::cell::Cell;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::equivalence::{Visit, explore};
use super::{Automaton, Realized, Word, nth_word, random_word};
use crate::linear::{Bareiss, Knapsack, Side, Solver, Vector};
use crate::semiring::{Euclidean, Integer, Semiring};
use crate::{Budget, Code, Result};

/// The search is not tried above this many states.
const MOST_STATES: usize = 48;
/// Checks of the budget that one integer programme may use.
const PATIENCE: usize = 5000;

/// An equal automaton with no negative weight, or a word whose weight is negative. If it finds
/// neither, it returns `automaton` as it is.
pub(crate) fn nonnegative(automaton: Automaton<Integer>, budget: Budget) -> Result<Realized<Integer>> {
    if automaton.weights().all(Signed::is_positive) || automaton.states > MOST_STATES {
        return Ok(Realized::Automaton(automaton));
    }
    let mirrored = automaton.reversed();
    let (forward, backward) = (Cone::new(&automaton, budget)?, Cone::new(&mirrored, budget)?);
    if let Some(i) = forward.row(automaton.initial()).profile.iter().position(Signed::is_negative) {
        return Ok(Realized::Escapes(forward.suffixes[i].clone()));
    }
    let mut found = Vec::new();
    for greed in [Greed::Mutual, Greed::Newcomers, Greed::None] {
        found.extend(forward.search(greed, budget)?);
        found.extend(backward.search(greed, budget)?.map(|mirrored| mirrored.reversed()));
        if found.iter().any(|candidate| candidate.states == automaton.states) {
            break;
        }
    }
    Ok(Realized::Automaton(found.into_iter().min_by_key(Automaton::states).unwrap_or(automaton)))
}

/// Which rows have generators taken from them. Taking more finds smaller cones, and can overshoot.
#[derive(Clone, Copy, PartialEq)]
enum Greed {
    Mutual,
    Newcomers,
    None,
}

#[derive(Clone)]
struct Row {
    entries: Vec<BigInt>,
    /// Its weight on each sampled suffix. The first few, one for each state, determine the row.
    profile: Vec<BigInt>,
}

struct Cone<'a> {
    automaton: &'a Automaton<Integer>,
    suffixes: Vec<Word>,
    columns: Vec<Vec<BigInt>>,
}

impl<'a> Cone<'a> {
    fn new(automaton: &'a Automaton<Integer>, budget: Budget) -> Result<Self> {
        let (states, symbols) = (automaton.states, automaton.alphabet.len());
        let mut suffixes = Vec::new();
        let mut independent = Bareiss::new(Integer, states);
        explore(&[automaton], Side::Column, budget, |word, column| {
            let new = independent.insert(column[0].to_dense(&Integer, states), budget)?.is_some();
            suffixes.extend(new.then(|| word.clone()));
            Ok(if new { Visit::Extend } else { Visit::Skip })
        })?;
        if symbols > 0 {
            let mut rng = fastrand::Rng::with_seed(0);
            let short = (0..64).map(|i| nth_word(i, symbols));
            let periodic = (1..32).map(|i| nth_word(i, symbols).into_iter().cycle().take(60 + i as usize).collect());
            suffixes.extend(short.chain(periodic).chain((0..64).map(|i| random_word(&mut rng, 4 + i / 2, symbols))));
        }
        let column = |word: &Word| {
            Ok(automaton.run(Side::Column, automaton.finals.clone(), word, budget)?.to_dense(&Integer, states))
        };
        Ok(Self { automaton, columns: suffixes.iter().map(column).collect::<Result<_>>()?, suffixes })
    }

    fn row(&self, entries: Vec<BigInt>) -> Row {
        Row { profile: self.columns.iter().map(|column| Integer.dot(&entries, column)).collect(), entries }
    }

    /// Takes as much of each generator from `row` as fits, the largest first, and returns how much.
    fn take(row: &mut Row, generators: &[Row]) -> Vec<BigInt> {
        let mut take = |generator: &Row| {
            let ratios = row.profile.iter().zip(&generator.profile).filter(|(_, y)| !y.is_zero()).map(|(x, y)| x / y);
            let times = ratios.min().unwrap_or_default();
            Integer.add_scaled(&mut row.entries, &-&times, &generator.entries);
            Integer.add_scaled(&mut row.profile, &-&times, &generator.profile);
            times
        };
        generators.iter().map(&mut take).collect()
    }

    fn combination(&self, row: &Row, generators: &[Row], budget: Budget) -> Result<Option<Vec<BigInt>>> {
        let mut rest = row.clone();
        let greedy = Self::take(&mut rest, generators);
        if rest.entries.iter().all(Zero::is_zero) {
            return Ok(Some(greedy));
        }
        let (spent, key) = (Cell::new(0), ..self.automaton.states);
        let patient = || {
            spent.set(spent.get() + 1);
            if spent.get() > PATIENCE { Err(Code::TimeLimit.because("")) } else { budget.check() }
        };
        let mut solver = Knapsack::default();
        generators.iter().try_for_each(|generator| solver.push(&generator.profile[key], budget))?;
        solver
            .solve(&row.profile[key], Budget::new(&patient))
            .or_else(|error| if spent.get() > PATIENCE { Ok(None) } else { Err(error) })
    }

    /// Adds what `greed` leaves of `row`. The cone only grows.
    fn adopt(&self, row: Row, generators: &mut Vec<Row>, greed: Greed, budget: Budget) -> Result<()> {
        let mut newcomers = vec![row];
        for _ in 0..64 * self.automaton.states {
            budget.check()?;
            let Some(mut row) = newcomers.pop() else { break };
            if greed != Greed::None {
                Self::take(&mut row, generators);
            }
            let content = row.entries.iter().fold(BigInt::ZERO, |all, x| Integer.gcd(&all, x));
            if content.is_zero() {
                continue;
            }
            let row = self.row(row.entries.iter().map(|x| x / &content).collect());
            let holds = |other: &mut Row| other.profile.iter().zip(&row.profile).all(|(x, y)| x >= y);
            newcomers.extend(generators.extract_if(.., |other| greed == Greed::Mutual && holds(other)));
            generators.push(row);
            generators.sort_by_cached_key(|row| -row.profile[..self.automaton.states].iter().sum::<BigInt>());
        }
        generators.extend(newcomers);
        for i in (0..generators.len()).rev() {
            let row = generators.remove(i);
            if self.combination(&row, generators, budget)?.is_none() {
                generators.insert(i, row);
            }
        }
        Ok(())
    }

    fn search(&self, greed: Greed, budget: Budget) -> Result<Option<Automaton<Integer>>> {
        let (automaton, states) = (self.automaton, self.automaton.states);
        let mut generators: Vec<Row> = Vec::new();
        'grow: for _ in 0..8 * states + 24 {
            let successor = |row: &Row, symbol| {
                automaton.step(Side::Row, &Vector::Dense(row.entries.clone()), symbol).to_dense(&Integer, states)
            };
            let successors = generators
                .iter()
                .flat_map(|row| automaton.alphabet.symbols().map(move |symbol| successor(row, symbol)));
            let mut rows: Vec<(usize, Row)> = [automaton.initial()]
                .into_iter()
                .chain(successors)
                .map(|entries| self.row(entries))
                .enumerate()
                .collect();
            if generators.len() > 3 * states + 8
                || rows.iter().any(|(_, row)| row.profile.iter().any(Signed::is_negative))
            {
                break;
            }
            // Small rows first: they are the likeliest to be edges of the cone.
            rows.sort_by_cached_key(|(_, row)| row.profile[..states].iter().sum::<BigInt>());
            let mut coefficients = vec![Vec::new(); rows.len()];
            for (i, row) in rows {
                let Some(combination) = self.combination(&row, &generators, budget)? else {
                    self.adopt(row, &mut generators, greed, budget)?;
                    continue 'grow;
                };
                coefficients[i] = combination;
            }
            let finals = generators.iter().map(|row| Integer.dot(&row.entries, &automaton.finals())).collect();
            let initial = coefficients.remove(0);
            return Ok(Some(Automaton::from_rows(Integer, automaton.alphabet.clone(), initial, coefficients, finals)));
        }
        Ok(None)
    }
}
