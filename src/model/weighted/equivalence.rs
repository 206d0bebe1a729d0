//! Finds a shortest word on which two automata differ.
//!
//! Words are visited by length, each with the pair of rows that it reaches. A pair that is a linear
//! combination of earlier pairs tells nothing new, now or after any suffix, so it is not extended
//! (Tzeng, 1992; over `boolean` this is bisimulation up to union). The search ends whenever
//! ascending chains of spans do. The functions here differ in how they decide "combination".

use std::sync::Arc;

use super::automaton::Automaton;
use super::evaluator::Evaluator;
use super::explore::{Joined, TrailStep, Visit, explore, joined};
use crate::algebra::linear::{Bareiss, Echelon, Side, Solver, Space, Vector};
use crate::algebra::semiring::{EuclideanDomain, Real, Semiring, Tropical};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::{Symbol, Word, nth_word, random_word, sort_words};

/// Whether `actual` is the weight that the automaton `predicted` for a word.
pub(crate) type Agree<S> = fn(&Automaton<S>, &[Symbol], &<S as Semiring>::Weight, &<S as Semiring>::Weight) -> bool;

type Cost = <Tropical as Semiring>::Weight;

/// Which word will do, of those on which two automata differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Any,
    /// Over the rationals, it takes more primes to prove that no shorter word differs.
    Shortest,
}

/// The first word on which `pair` disagrees, among those whose prefixes are all `new`. With no `agree`, weights
/// must be equal.
pub(super) fn search<S: Semiring>(
    pair: [&Automaton<S>; 2],
    agree: Option<Agree<S>>,
    budget: Budget,
    mut new: impl FnMut(TrailStep, Joined<S::Weight>) -> Result<bool>,
) -> Result<Option<Word>> {
    let mut found = None;
    explore(&pair, Side::Row, budget, |trail, step, rows| {
        let predicted = pair[0].output(&rows[0]);
        let actual = pair[1].output(&rows[1]);
        let agrees = match agree {
            Some(agree) => agree(pair[0], &trail.spell(step), &predicted, &actual),
            None => predicted == actual,
        };
        if !agrees {
            found = Some(trail.spell(step));
            return Ok(Visit::Stop);
        }
        Ok(if new(step, joined(&pair, rows))? { Visit::Extend } else { Visit::Skip })
    })?;
    Ok(found)
}

pub(crate) fn equal<S: Semiring>(_: &Automaton<S>, _: &[Symbol], predicted: &S::Weight, actual: &S::Weight) -> bool {
    predicted == actual
}

/// Within the tolerance, or within the rounding error of a sum whose terms cancel.
pub(crate) fn close(automaton: &Automaton<Real>, word: &[Symbol], predicted: &f64, actual: &f64) -> bool {
    let real = &automaton.semiring;
    let sizes = |side| -> Vec<f64> {
        let trace = automaton.trace(side, word, Budget::unlimited()).unwrap_or_default();
        trace.iter().map(|vector| vector.entries(real).map(|(_, x)| x.abs()).fold(0.0, f64::max)).collect()
    };
    let terms = || sizes(Side::Row).iter().zip(sizes(Side::Column).iter().rev()).map(|(x, y)| x * y).sum::<f64>();
    let error = (predicted - actual).abs();
    error.is_finite() && (real.close(*predicted, *actual) || error <= 1e-13 * terms() + f64::MIN_POSITIVE)
}

/// Within the tolerance of the result, or of the costs on the way to it, which may cancel.
pub(crate) fn close_costs(automaton: &Automaton<Tropical>, word: &[Symbol], predicted: &Cost, actual: &Cost) -> bool {
    let costs = &automaton.semiring;
    let on_the_way = || {
        let rows = automaton.trace(Side::Row, word, Budget::unlimited()).unwrap_or_default();
        costs.slack(rows.iter().flat_map(|row| row.entries(costs)).map(|(_, cost)| cost))
    };
    costs.close(predicted, actual)
        || (costs.tolerance().is_some() && costs.close_beside(predicted, actual, on_the_way()))
}

fn width<S: Semiring>(pair: [&Automaton<S>; 2]) -> usize {
    pair[0].states + pair[1].states
}

/// Exact, over a field.
pub(crate) fn over_field<K: Space>(space: K, pair: [&Automaton<K::Field>; 2], budget: Budget) -> Result<Option<Word>> {
    let mut echelon = Echelon::new(space, width(pair));
    search(pair, None, budget, |_, row| Ok(echelon.insert(row, budget)?.is_some()))
}

/// Exact, over the field of fractions of a domain.
pub(crate) fn over_fractions<R: EuclideanDomain>(pair: [&Automaton<R>; 2], budget: Budget) -> Result<Option<Word>> {
    let ring = &pair[0].semiring;
    let mut form = Bareiss::new(ring.clone(), width(pair));
    search(pair, None, budget, |_, row| {
        Ok(form.insert(Vector::Sparse(row).to_dense(ring, width(pair)), budget)?.is_some())
    })
}

/// Extends at most `most` words. With no bound it is exact, and ends over a finite semiring.
pub(crate) fn over_spans<S: Semiring>(
    mut solver: impl Solver<S>,
    agree: Agree<S>,
    mut most: usize,
    pair: [&Automaton<S>; 2],
    budget: Budget,
) -> Result<Option<Word>> {
    search(pair, Some(agree), budget, |_, row| {
        let row = Vector::Sparse(row).to_dense(&pair[0].semiring, width(pair));
        let new = most > 0 && solver.solve(&row, budget)?.is_none();
        if new {
            most -= 1;
            solver.push(&row, budget)?;
        }
        Ok(new)
    })
}

/// Where equivalence cannot be decided: a bounded search, then the shortest words, then long
/// random and periodic ones. Finding nothing proves nothing.
pub(crate) fn by_testing<S: Semiring>(
    solver: impl Solver<S>,
    agree: Agree<S>,
    pair: [&Automaton<S>; 2],
    budget: Budget,
) -> Result<Option<Word>> {
    // This many of the shortest words are tried, and as many long ones.
    const EACH: u64 = 500;
    // Over one symbol, the shortest words soon grow long.
    const LONGEST_SHORT: usize = 128;
    // Words are weighed this many at a time, so that an early difference saves the rest.
    const BATCH: usize = 64;
    let symbols = pair[0].alphabet.len();
    let searched = over_spans(solver, agree, 4 * width(pair) + 64, pair, budget)?;
    if searched.is_some() || symbols == 0 {
        return Ok(searched);
    }
    let mut rng = fastrand::Rng::with_seed(0);
    let mut long = |i: u64| {
        let length = rng.usize(1..=64 + 2 * width(pair));
        let period = if i.is_multiple_of(4) { rng.usize(1..=4) } else { usize::MAX };
        random_word(&mut rng, length.min(period), symbols).into_iter().cycle().take(length).collect()
    };
    let shortest = (0..EACH).map(|i| nth_word(i, symbols)).filter(|word| word.len() <= LONGEST_SHORT);
    let mut words: Vec<Word> = shortest.chain((0..EACH).map(&mut long)).collect();
    sort_words(&mut words);
    let [mut left, mut right] = pair.map(|automaton| Evaluator::new(Arc::new(automaton.clone())));
    for batch in words.chunks(BATCH) {
        let predicted = left.weights(batch, budget)?;
        let actual = right.weights(batch, budget)?;
        if let Some(i) = (0..batch.len()).find(|&i| !agree(pair[0], &batch[i], &predicted[i], &actual[i])) {
            return Ok(Some(batch[i].clone()));
        }
    }
    Ok(None)
}
