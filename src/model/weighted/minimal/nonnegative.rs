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

use super::hankel::Realized;
use crate::algebra::linear::{Bareiss, Knapsack, Side, Solver, Vector};
use crate::algebra::semiring::{Euclidean, Integer, Semiring};
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::model::weighted::automaton::Automaton;
use crate::model::weighted::explore::{Visit, explore};
use crate::model::word::{Word, nth_word, random_word};

/// The search is not tried above this many states.
const MOST_STATES: usize = 48;
/// Checks of the budget that one integer programme may use.
const PATIENCE: usize = 5000;

/// Suffixes of each sort that stand in for all: the shortest, and random ones.
const SAMPLES: usize = 64;
/// Periodic suffixes are at least this long, so that a slowly falling weight goes below zero.
const PERIODIC_LENGTH: usize = 60;
// The search need not end, so each of its loops has a bound in proportion to the states.
const ADOPTIONS_A_STATE: usize = 64;
const ROUNDS_A_STATE: usize = 8;
const GENERATORS_A_STATE: usize = 3;
const SPARE_GENERATORS: usize = 8;

/// An equal automaton with no negative weight, or a word whose weight is negative. If it finds
/// neither, it returns `automaton` as it is.
pub(crate) fn nonnegative(automaton: Automaton<Integer>, budget: Budget) -> Result<Realized<Automaton<Integer>>> {
    if automaton.weights().all(Signed::is_positive) || automaton.states > MOST_STATES {
        return Ok(Realized::Automaton(automaton));
    }
    let mirrored = automaton.reversed();
    let forward = Cone::new(&automaton, budget)?;
    let backward = Cone::new(&mirrored, budget)?;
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
struct WordRow {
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
        let states = automaton.states;
        let symbols = automaton.alphabet.len();
        let mut suffixes = Vec::new();
        let mut independent = Bareiss::new(Integer, states);
        explore(&[automaton], Side::Column, budget, |trail, step, column| {
            if independent.insert(column[0].to_dense(&Integer, states), budget)?.is_none() {
                return Ok(Visit::Skip);
            }
            suffixes.push(trail.spell(step));
            Ok(Visit::Extend)
        })?;
        if symbols > 0 {
            let mut rng = fastrand::Rng::with_seed(0);
            let short = (0..SAMPLES).map(|i| nth_word(i as u64, symbols));
            let periodic = (1..SAMPLES / 2)
                .map(|i| nth_word(i as u64, symbols).into_iter().cycle().take(PERIODIC_LENGTH + i).collect());
            suffixes
                .extend(short.chain(periodic).chain((0..SAMPLES).map(|i| random_word(&mut rng, 4 + i / 2, symbols))));
        }
        let column = |word: &Word| {
            Ok(automaton.run(Side::Column, automaton.finals.clone(), word, budget)?.to_dense(&Integer, states))
        };
        Ok(Self { automaton, columns: suffixes.iter().map(column).collect::<Result<_>>()?, suffixes })
    }

    fn row(&self, entries: Vec<BigInt>) -> WordRow {
        WordRow { profile: self.columns.iter().map(|column| Integer.dot(&entries, column)).collect(), entries }
    }

    /// Takes as much of each generator from `row` as fits, the largest first, and returns how much.
    fn take(row: &mut WordRow, generators: &[WordRow]) -> Vec<BigInt> {
        let mut taken = Vec::with_capacity(generators.len());
        for generator in generators {
            let ratios = row.profile.iter().zip(&generator.profile).filter(|(_, y)| !y.is_zero()).map(|(x, y)| x / y);
            let times = ratios.min().unwrap_or_default();
            Integer.add_scaled(&mut row.entries, &-&times, &generator.entries);
            Integer.add_scaled(&mut row.profile, &-&times, &generator.profile);
            taken.push(times);
        }
        taken
    }

    fn combination(&self, row: &WordRow, generators: &[WordRow], budget: Budget) -> Result<Option<Vec<BigInt>>> {
        let mut rest = row.clone();
        let greedy = Self::take(&mut rest, generators);
        if rest.entries.iter().all(Zero::is_zero) {
            return Ok(Some(greedy));
        }
        let spent = Cell::new(0);
        let key = ..self.automaton.states;
        let patient = || {
            spent.set(spent.get() + 1);
            if spent.get() > PATIENCE { Err(Code::TimeLimit.because("")) } else { budget.check() }
        };
        let mut solver = Knapsack::default();
        for generator in generators.iter() {
            solver.push(&generator.profile[key], budget)?;
        }
        solver
            .solve(&row.profile[key], Budget::new(&patient))
            .or_else(|error| if spent.get() > PATIENCE { Ok(None) } else { Err(error) })
    }

    /// Adds what `greed` leaves of `row`. The cone only grows.
    fn adopt(&self, row: WordRow, generators: &mut Vec<WordRow>, greed: Greed, budget: Budget) -> Result<()> {
        let mut newcomers = vec![row];
        for _ in 0..ADOPTIONS_A_STATE * self.automaton.states {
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
            let holds = |other: &mut WordRow| other.profile.iter().zip(&row.profile).all(|(x, y)| x >= y);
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
        let automaton = self.automaton;
        let states = self.automaton.states;
        let mut generators: Vec<WordRow> = Vec::new();
        'grow: for _ in 0..ROUNDS_A_STATE * (states + 3) {
            let successor = |row: &WordRow, symbol| {
                automaton.step(Side::Row, &Vector::Dense(row.entries.clone()), symbol).to_dense(&Integer, states)
            };
            let successors = generators
                .iter()
                .flat_map(|row| automaton.alphabet.symbols().map(move |symbol| successor(row, symbol)));
            let mut rows: Vec<(usize, WordRow)> = [automaton.initial()]
                .into_iter()
                .chain(successors)
                .map(|entries| self.row(entries))
                .enumerate()
                .collect();
            if generators.len() > GENERATORS_A_STATE * states + SPARE_GENERATORS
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
