//! From a Hankel table to an automaton with weights in the ring, and as few states as over its
//! fractions (Buna-Marginean, Cheval, Shirmohammadi and Worrell, POPL 2024).
//!
//! The rows that words reach span a module, and in any basis of that module every weight is in the
//! ring. So: take a basis of the table's rows; while some word's row lies outside it, add that row.
//! Either this ends, or a row leaves the ring, which gives a counterexample. The choice of basis
//! decides whether a person can read the result.

use std::collections::VecDeque;

use num_bigint::BigInt;
use num_traits::One;

use super::hankel::{Hankel, Realized};
use super::shrink::shrink;
use crate::algebra::linear::{
    Bareiss, Elimination, Hermite, Scaled, Side, Solver, Vector, reduce_lattice, solve_integers, transposed,
};
use crate::algebra::semiring::{EuclideanDomain, Field, Integer, Rational, Semiring};
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::model::weighted::automaton::Automaton;
use crate::model::word::{Word, extended};

type WeightRows<R> = Vec<Vec<<R as Semiring>::Weight>>;

/// Above this many states, a rational automaton keeps the prefixes as its states: reducing a
/// lattice costs about n⁵, and would take far longer than learning.
const READABLE_RATIONAL_STATES: usize = 64;

/// Nor is it tried for a table with longer entries.
const READABLE_RATIONAL_BITS: u64 = 512;
/// With weights of at most this many bits, the prefixes are readable states as they are.
const SMALL_BITS: u64 = 10;
/// An automaton with more states, and with this many transitions for each state and symbol or fewer, is left as it is.
const READABLE_STATES: usize = 64;
const TRANSITIONS_IN_A_CHAIN: usize = 4;
/// Rows to add to the module before its basis is taken again, which is the dear step.
const ROWS_A_ROUND: usize = 8;

/// The two things that the method needs of a ring, where they can be done better than in general.
trait Modules<R: EuclideanDomain> {
    fn basis(&self, rows: &WeightRows<R>, budget: Budget) -> Result<WeightRows<R>>;
    fn solve(&self, a: &WeightRows<R>, b: &WeightRows<R>, budget: Budget) -> Result<Scaled<R::Weight>>;
}

struct General<R>(R);

impl<R: EuclideanDomain> Modules<R> for General<R> {
    fn basis(&self, rows: &WeightRows<R>, budget: Budget) -> Result<WeightRows<R>> {
        Hermite::basis(self.0.clone(), rows, budget)
    }
    fn solve(&self, a: &WeightRows<R>, b: &WeightRows<R>, budget: Budget) -> Result<Scaled<R::Weight>> {
        Bareiss::solve(&self.0, a, b, budget)
    }
}

struct Lattices;

impl Modules<Integer> for Lattices {
    fn basis(&self, rows: &WeightRows<Integer>, budget: Budget) -> Result<WeightRows<Integer>> {
        reduce_lattice(rows, budget)
    }
    fn solve(&self, a: &WeightRows<Integer>, b: &WeightRows<Integer>, budget: Budget) -> Result<Scaled<BigInt>> {
        solve_integers(a, b, usize::MAX, budget)?.ok_or_else(inconsistent)
    }
}

fn inconsistent() -> crate::Error {
    Code::Internal.because("a row is not in the span of its own basis")
}

/// `row / divisor`, or the first column where that leaves the ring.
fn divided<R: EuclideanDomain>(ring: &R, row: &[R::Weight], divisor: &R::Weight) -> Result<Vec<R::Weight>, usize> {
    let parts = row.iter().map(|x| ring.div_rem(x, divisor)).enumerate();
    parts.map(|(j, (quotient, rest))| if ring.is_zero(&rest) { Ok(quotient) } else { Err(j) }).collect()
}

fn whole<R: EuclideanDomain>(ring: &R, solution: &Scaled<R::Weight>) -> Option<WeightRows<R>> {
    solution.numerators.iter().map(|row| divided(ring, row, &solution.denominator).ok()).collect()
}

/// The table's automaton in a basis of its rows.
struct Rebased<R: Semiring> {
    /// The initial weights, and the numerators of the others.
    numerators: Automaton<R>,
    denominator: R::Weight,
    /// Of each row that was given.
    coordinates: WeightRows<R>,
}

/// With W the block's coordinates in `basis`, and W[a] those of the rows S·a, M[a] is W⁻¹·W[a].
fn rebase<R: EuclideanDomain>(
    modules: &impl Modules<R>,
    table: &Hankel<R>,
    rows: &WeightRows<R>,
    basis: &WeightRows<R>,
    budget: Budget,
) -> Result<Rebased<R>> {
    let ring = &table.semiring;
    let states = basis.len();
    let symbols = table.alphabet.len();
    let solved = modules.solve(basis, &[&rows[..], &table.block].concat(), budget)?;
    let mut coordinates = whole(ring, &solved).ok_or_else(inconsistent)?;
    let block = coordinates.split_off(rows.len());
    let column =
        |i: usize| (0..states).map(|s| coordinates[1 + s * symbols + i % symbols][i / symbols].clone()).collect();
    let columns: WeightRows<R> = (0..states * symbols).map(column).chain([table.finals.clone()]).collect();
    let Scaled { mut numerators, denominator } = modules.solve(&transposed(&block), &columns, budget)?;
    let finals = numerators.pop().unwrap_or_default();
    let mirrored =
        Automaton::from_rows(ring.clone(), table.alphabet.clone(), finals, numerators, coordinates[0].clone());
    Ok(Rebased { numerators: mirrored.reversed(), denominator, coordinates })
}

fn close_module<R: EuclideanDomain>(
    modules: &impl Modules<R>,
    table: &Hankel<R>,
    mut basis: WeightRows<R>,
    budget: Budget,
) -> Result<Realized<Automaton<R>>> {
    let ring = &table.semiring;
    let mut words: Vec<Word> = table.words.clone();
    let mut rows = table.rows.clone();
    let mut unexplored: VecDeque<usize> = (0..rows.len()).collect();
    loop {
        let Rebased { numerators, denominator, coordinates } = rebase(modules, table, &rows, &basis, budget)?;
        let exact = |weights: &[R::Weight]| divided(ring, weights, &denominator);
        let transitions =
            numerators.transitions().map(|(p, a, q, x)| Some((p, a, q, exact(std::slice::from_ref(x)).ok()?.pop()?)));
        if let (Ok(finals), Some(transitions)) = (exact(&numerators.finals()), transitions.collect::<Option<Vec<_>>>())
        {
            let automaton =
                Automaton::assemble(ring.clone(), table.alphabet.clone(), numerators.initial(), transitions, finals);
            return Ok(Realized::Automaton(automaton));
        }
        let vector = |i: usize| Vector::Dense(coordinates[i].clone());
        if let Some(i) = (0..rows.len()).find(|&i| exact(&[numerators.output(&vector(i))]).is_err()) {
            return Ok(Realized::Escapes(words[i].clone()));
        }
        let columns = transposed(&basis);
        let known = rows.len();
        while rows.len() < known + ROWS_A_ROUND
            && let Some(i) = unexplored.pop_front_if(|i| *i < known)
        {
            budget.check()?;
            for symbol in table.alphabet.symbols() {
                let next = numerators.step(Side::Row, &vector(i), symbol).to_dense(ring, basis.len());
                if exact(&next).is_ok() {
                    continue;
                }
                let word = extended(&words[i], symbol);
                match exact(&columns.iter().map(|column| ring.dot(&next, column)).collect::<Vec<_>>()) {
                    Ok(row) => rows.push(row),
                    Err(j) => return Ok(Realized::Escapes([&word[..], &table.suffixes[j]].concat())),
                }
                unexplored.push_back(words.len());
                words.push(word);
            }
        }
        if rows.len() == known {
            return Err(inconsistent());
        }
        basis = modules.basis(&[&basis[..], &rows[known..]].concat(), budget)?;
    }
}

pub(crate) fn over_field<F: Field>(table: &Hankel<F>, budget: Budget) -> Result<Realized<Automaton<F>>> {
    let mut solver = Elimination::new(table.semiring.clone());
    for row in table.block.iter() {
        solver.push(row, budget)?;
    }
    let coordinates = table.rows.iter().map(|row| solver.solve(row, budget)?.ok_or_else(inconsistent));
    Ok(Realized::Automaton(table.automaton(coordinates.collect::<Result<_>>()?)))
}

/// The prefixes are the states if they span the module, and otherwise its Hermite basis.
pub(crate) fn over_domain<R: EuclideanDomain>(table: &Hankel<R>, budget: Budget) -> Result<Realized<Automaton<R>>> {
    let modules = General(table.semiring.clone());
    match whole(&table.semiring, &modules.solve(&table.block, &table.rows, budget)?) {
        Some(coordinates) => Ok(Realized::Automaton(table.automaton(coordinates))),
        None => close_module(&modules, table, modules.basis(&table.rows, budget)?, budget),
    }
}

/// The prefixes as states, if that gives whole weights so small that one prime finds them.
fn on_prefixes(table: &Hankel<Integer>, budget: Budget) -> Result<Option<Automaton<Integer>>> {
    let small = solve_integers(&table.block, &table.rows, 1, budget)?.filter(|solution| solution.denominator.is_one());
    // Smaller weights would cost a long chain its few transitions, and nobody reads it state by state.
    let is_chain = |automaton: &Automaton<Integer>| {
        automaton.states() > READABLE_STATES && automaton.step_cost() <= TRANSITIONS_IN_A_CHAIN * automaton.states()
    };
    let readable = |automaton| if is_chain(&automaton) { Ok(automaton) } else { shrink(automaton, budget) };
    let automaton = small.map(|solution| readable(table.automaton(solution.numerators))).transpose()?;
    Ok(automaton.filter(|automaton| automaton.transitions().all(|(.., weight)| weight.bits() <= SMALL_BITS)))
}

pub(crate) fn over_integers(table: &Hankel<Integer>, budget: Budget) -> Result<Realized<Automaton<Integer>>> {
    if let Some(automaton) = on_prefixes(table, budget)? {
        return Ok(Realized::Automaton(automaton));
    }
    Ok(match close_module(&Lattices, table, Lattices.basis(&table.rows, budget)?, budget)? {
        Realized::Automaton(automaton) => Realized::Automaton(shrink(automaton, budget)?),
        escapes => escapes,
    })
}

/// Scaling a column changes no coordinates, so the table is cleared of denominators and treated as
/// over the integers, except that a fraction is no obstacle.
pub(crate) fn over_rationals(exact: &Hankel<Rational>, budget: Budget) -> Result<Realized<Automaton<Rational>>> {
    let states = exact.block.len();
    let column = |j: usize| Rational.common_denominator(exact.rows.iter().chain(&exact.block).map(|row| &row[j]));
    let multiples: Vec<BigInt> = (0..states).map(column).collect();
    let end = Rational.common_denominator(&exact.finals);
    let table = exact.map(Integer, |x, j| Rational.cleared(x, &multiples[j]), |x| Rational.cleared(x, &end));
    let divide = |numerators: Automaton<Integer>, denominator: &BigInt| {
        let transitions =
            numerators.transitions().map(|(p, a, q, x)| (p, a, q, Rational.ratio(x.clone(), denominator.clone())));
        let initial = Rational.ratios(&numerators.initial(), &BigInt::ONE);
        let finals = Rational.ratios(&numerators.finals(), &(denominator * &end));
        Automaton::assemble(Rational, exact.alphabet.clone(), initial, transitions, finals)
    };
    if let Some(automaton) = on_prefixes(&table, budget)? {
        return Ok(Realized::Automaton(divide(automaton, &BigInt::ONE)));
    }
    let Scaled { numerators, denominator } = Lattices.solve(&table.block, &table.rows, budget)?;
    let plain = exact.automaton(budget.map(&numerators, 1024 * states, |row| Rational.ratios(row, &denominator))?);
    if states > READABLE_RATIONAL_STATES || table.rows.iter().flatten().any(|x| x.bits() > READABLE_RATIONAL_BITS) {
        return Ok(Realized::Automaton(plain));
    }
    let basis = Lattices.basis(&table.rows, budget)?;
    let reduced = match close_module(&Lattices, &table, basis.clone(), budget)? {
        Realized::Automaton(automaton) => divide(shrink(automaton, budget)?, &BigInt::ONE),
        Realized::Escapes(_) => {
            let Rebased { numerators, denominator, .. } = rebase(&Lattices, &table, &table.rows, &basis, budget)?;
            divide(shrink(numerators, budget)?, &denominator)
        }
    };
    let bits = |automaton: &Automaton<Rational>| automaton.weights().map(|weight| Rational.bits(weight)).sum::<u64>();
    Ok(Realized::Automaton(if bits(&reduced) <= bits(&plain) { reduced } else { plain }))
}
