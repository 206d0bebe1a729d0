//! Exact equivalence over the rationals, searched modulo a prime and proved by a certificate.
//!
//! A difference modulo a prime is a difference. If there is none, the search has found words whose
//! pairs of rows are independent, and claims that the pairs of their successors are combinations
//! of them. The certificate is the matrix X that gives the rest of each pair from its pivot
//! columns, solved and checked exactly. For a minimal left automaton it is the X with
//! M_left[a]·X = X·M_right[a]. If the check fails, the prime was unlucky and the next is tried.

use hashbrown::HashMap;
use num_bigint::BigInt;

use super::automaton::Automaton;
use super::equivalence::{Wanted, search};
use super::explore::{Joined, Visit, explore, joined};
use crate::algebra::linear::{Dense, Echelon, Side, Vector, solve_integers, transposed};
use crate::algebra::semiring::{Fraction, Integer, Prime, Rational, Residue, Semiring};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::Word;

/// Rows of more columns, with no more entries each on average, are not worth a dense certificate.
const SPARSE_FROM_WIDTH: usize = 256;
const SPARSE_ENTRIES: usize = 16;

type Pair<'a> = [&'a Automaton<Rational>; 2];

/// The pivot column of each independent word, by the word's hash.
/// The basis is only a claim, so a collision can cost a prime and no more.
type Pivots = HashMap<u64, usize>;

enum ModuloPrime {
    Differ(Word),
    Agree(Pivots),
    /// The prime divides a denominator.
    Undefined,
}

/// A word on which the pair differs, if any.
pub(crate) fn difference_of_rationals(pair: Pair, wanted: Wanted, budget: Budget) -> Result<Option<Word>> {
    for attempt in 0.. {
        match modulo(pair, attempt, usize::MAX, budget)? {
            ModuloPrime::Differ(word) if wanted == Wanted::Shortest => {
                return shorten(pair, word, attempt, budget).map(Some);
            }
            ModuloPrime::Differ(word) => return Ok(Some(word)),
            ModuloPrime::Agree(basis) if certify(pair, &basis, budget)? => break,
            ModuloPrime::Agree(_) | ModuloPrime::Undefined => {}
        }
    }
    Ok(None)
}

pub(crate) fn difference_of_integers<S: Semiring<Weight = BigInt>>(
    pair: [&Automaton<S>; 2],
    wanted: Wanted,
    budget: Budget,
) -> Result<Option<Word>> {
    let [left, right] = pair.map(|automaton| automaton.map(Rational, |weight| Rational.ratio(weight.clone(), 1)));
    difference_of_rationals([&left, &right], wanted, budget)
}

/// Searches the words of at most `longest` symbols.
fn modulo(pair: Pair, attempt: usize, longest: usize, budget: Budget) -> Result<ModuloPrime> {
    budget.check()?;
    let prime = Prime::nth(attempt);
    let [Some(left), Some(right)] =
        pair.map(|exact| exact.try_map(prime.field, |weight| Rational.residue(weight, &prime)))
    else {
        return Ok(ModuloPrime::Undefined);
    };
    let mut echelon = Echelon::new(Dense(prime.field), left.states + right.states);
    let mut basis = Pivots::new();
    let found = search([&left, &right], None, budget, |word, row| {
        let pivot = if word.length < longest { echelon.insert(row, budget)? } else { None };
        basis.extend(pivot.map(|pivot| (word.hash, pivot)));
        Ok(pivot.is_some())
    })?;
    Ok(found.map_or(ModuloPrime::Agree(basis), ModuloPrime::Differ))
}

/// The difference on a shorter word, cleared of denominators, is an integer of bounded size. So it
/// is zero if it is zero modulo enough primes, of which the one at `attempt` is the first.
fn shorten(pair: Pair, mut word: Word, mut attempt: usize, budget: Budget) -> Result<Word> {
    let growth = |automaton: &&Automaton<Rational>| {
        let largest = automaton.weights().map(|weight| weight.numerator.bits()).max().unwrap_or(0);
        largest
            + Rational.common_denominator(automaton.weights()).bits()
            + u64::from((automaton.states + 1).ilog2())
            + 1
    };
    let bits_a_symbol: u64 = pair.iter().map(growth).sum();
    let mut proved_bits = Prime::BITS;
    while !word.is_empty() && proved_bits <= (word.len() as u64 + 1) * bits_a_symbol {
        attempt += 1;
        match modulo(pair, attempt, word.len() - 1, budget)? {
            ModuloPrime::Differ(shorter) => word = shorter,
            ModuloPrime::Agree(_) => {}
            ModuloPrime::Undefined => continue,
        }
        proved_bits += Prime::BITS;
    }
    Ok(word)
}

/// Whether, exactly, the pair agrees on the `basis` and the basis spans its own successors.
fn certify(pair: Pair, basis: &Pivots, budget: Budget) -> Result<bool> {
    let mut spanning = Vec::new();
    let mut spanned = Vec::new();
    let mut agree = true;
    explore(&pair, Side::Row, budget, |_, word, rows| {
        let row = cleared(joined(&pair, rows));
        if !basis.contains_key(&word.hash) {
            spanned.push(row);
            return Ok(Visit::Skip);
        }
        spanning.push(row);
        agree &= pair[0].output(&rows[0]) == pair[1].output(&rows[1]);
        Ok(Visit::Extend)
    })?;
    // Rows that repeat a spanning row need no algebra, which keeps deterministic automata cheap.
    let known: hashbrown::HashSet<&Joined<BigInt>> = spanning.iter().collect();
    spanned.retain(|row| !row.is_empty() && !known.contains(row));
    drop(known);
    agree &= spanning.len() == basis.len();
    if !agree || spanned.is_empty() {
        return Ok(agree);
    }
    let width = pair[0].states + pair[1].states;
    let entries: usize = spanning.iter().map(Vec::len).sum();
    if width > SPARSE_FROM_WIDTH && entries <= SPARSE_ENTRIES * spanning.len() {
        return spans_exactly(spanning, spanned, width, budget);
    }
    let mut is_pivot = vec![false; width];
    for &pivot in basis.values() {
        is_pivot[pivot] = true;
    }
    let split = |row: &Joined<BigInt>| {
        let mut pivots = Vec::new();
        let mut others = Vec::new();
        let dense = Vector::Sparse(row.clone()).to_dense(&Integer, width).into_iter().zip(&is_pivot);
        for (x, &pivot) in dense {
            if pivot {
                pivots.push(x);
            } else {
                others.push(x);
            }
        }
        (pivots, others)
    };
    let (pivots, others): (Vec<_>, Vec<_>) = budget.map(&spanning, 64 * width, split)?.into_iter().unzip();
    let Some(x) = solve_integers(&transposed(&pivots), &transposed(&others), usize::MAX, budget)? else {
        return Ok(false);
    };
    let holds = budget.map(&spanned, 8 * width * width, |row| {
        let (pivots, others) = split(row);
        x.numerators.iter().zip(others).all(|(column, entry)| Integer.dot(&pivots, column) == entry * &x.denominator)
    })?;
    Ok(!spanning.is_empty() && holds.into_iter().all(|holds| holds))
}

/// By elimination over the rationals, which is cheap while the rows stay sparse.
fn spans_exactly(
    spanning: Vec<Joined<BigInt>>,
    spanned: Vec<Joined<BigInt>>,
    width: usize,
    budget: Budget,
) -> Result<bool> {
    let fractions = |row: Joined<BigInt>| row.into_iter().map(|(index, x)| (index, Rational.ratio(x, 1))).collect();
    let mut echelon = Echelon::new(Dense(Rational), width);
    for row in spanning {
        echelon.insert(fractions(row), budget)?;
    }
    for row in spanned {
        if echelon.insert(fractions(row), budget)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

fn cleared(row: Joined<Fraction<BigInt>>) -> Joined<BigInt> {
    let multiple = Rational.common_denominator(row.iter().map(|(_, weight)| weight));
    row.into_iter().map(|(index, weight)| (index, Rational.cleared(&weight, &multiple))).collect()
}
