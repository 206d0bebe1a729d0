//! What each class of semiring can do to make an automaton readable. Whatever it finds is checked exactly.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use crate::algebra::semiring::{Euclidean, Integer, Modular, Natural, PrimeField, Rational, Ring, Semiring, Tropical};
use crate::budget::Budget;
use crate::error::Result;
use crate::explain::{Effort, Inverses, Numbers, Recurrence, complexity, natural_basis, shortest_recurrence};
use crate::model::weighted::{Automaton, Realized, nonnegative};

type Complexity<S> = fn(&Automaton<S>) -> f64;
type Rewrite<S> = fn(&Automaton<S>, &Effort) -> Result<Option<Automaton<S>>>;
type Recur<S> = fn(&Automaton<S>, Budget) -> Result<Option<Recurrence<<S as Semiring>::Weight>>>;

#[derive(Clone)]
pub(crate) struct Insight<S: Semiring> {
    pub(super) inverses: Inverses<S>,
    /// How hard an automaton is to read, and the search for a simpler basis.
    pub(super) basis: Option<(Complexity<S>, Rewrite<S>)>,
    pub(crate) recurrence: Recur<S>,
    /// For an automaton with weights that the semiring does not admit.
    pub(super) mend: Rewrite<S>,
}

impl<S: Semiring> Insight<S> {
    pub(super) const NONE: Self = Self {
        inverses: Inverses { subtract: None, divide: None },
        basis: None,
        recurrence: |_, _| Ok(None),
        mend: |_, _| Ok(None),
    };
}

impl<R: Euclidean> Insight<R> {
    pub(super) const OF_A_RING: Self = Self {
        inverses: Inverses { subtract: Some(|ring, a, b| Some(ring.sub(a, b))), divide: Some(exact_quotient) },
        recurrence: shortest_recurrence,
        ..Self::NONE
    };
}

impl<R: Numbers> Insight<R> {
    pub(super) const OF_NUMBERS: Self = Self { basis: Some((complexity, natural_basis)), ..Self::OF_A_RING };
}

impl Insight<Integer> {
    pub(super) const OF_INTEGERS: Self = Self { recurrence: whole_recurrence, ..Self::OF_NUMBERS };
}

impl Insight<Natural> {
    pub(super) const OF_NATURALS: Self = Self {
        inverses: Inverses {
            subtract: Some(|_, a, b| Some(a - b).filter(|difference| !difference.is_negative())),
            divide: Some(|_, a, b| exact_quotient(&Integer, a, b)),
        },
        basis: Some((
            |automaton| complexity(&signed(automaton)),
            |automaton, effort| Ok(natural_basis(&signed(automaton), effort)?.as_ref().map(unsigned)),
        )),
        recurrence: |automaton, budget| whole_recurrence(&signed(automaton), budget),
        mend: |automaton, effort| match nonnegative(signed(automaton), effort.budget)? {
            Realized::Automaton(found) => Ok(Some(unsigned(&found))),
            Realized::Escapes(_) => Ok(None),
        },
    };
}

impl Insight<PrimeField> {
    pub(super) const OF_PRIME_FIELDS: Self = Self {
        inverses: Inverses {
            subtract: Some(|field, a, b| Some(field.sub(a, b))),
            divide: Some(|field, a, b| exact_quotient(field.ring(), a, b)),
        },
        basis: Some((
            |automaton| complexity(&over_ring(automaton)),
            |automaton, effort| {
                let found = natural_basis(&over_ring(automaton), effort)?;
                Ok(found.map(|found| found.map(*automaton.semiring(), u64::clone)))
            },
        )),
        recurrence: |automaton, budget| shortest_recurrence(&over_ring(automaton), budget),
        ..Self::NONE
    };
}

impl Insight<Tropical> {
    pub(super) const OF_COSTS: Self = Self {
        inverses: Inverses {
            subtract: None,
            divide: Some(|_, a, b| b.as_ref().map(|b| a.as_ref().map(|a| Rational.sub(a, b)))),
        },
        ..Self::NONE
    };
}

fn exact_quotient<R: Euclidean>(ring: &R, a: &R::Weight, b: &R::Weight) -> Option<R::Weight> {
    let unit = ring.normalizer(b);
    let (quotient, rest) = ring.div_rem(&ring.mul(&unit, a), &ring.mul(&unit, b));
    ring.is_zero(&rest).then_some(quotient)
}

fn signed(automaton: &Automaton<Natural>) -> Automaton<Integer> {
    automaton.map(Integer, BigInt::clone)
}

fn unsigned(automaton: &Automaton<Integer>) -> Automaton<Natural> {
    automaton.map(Natural, BigInt::clone)
}

fn over_ring(automaton: &Automaton<PrimeField>) -> Automaton<Modular> {
    automaton.map(*automaton.semiring().ring(), u64::clone)
}

/// The shortest over the rationals has whole coefficients (Fatou, 1904), and is found sooner.
fn whole_recurrence(automaton: &Automaton<Integer>, budget: Budget) -> Result<Option<Recurrence<BigInt>>> {
    let found = shortest_recurrence(&automaton.map(Rational, |weight| Rational.ratio(weight.clone(), 1)), budget)?;
    let whole = |weights: Vec<_>| -> Option<Vec<BigInt>> {
        weights
            .into_iter()
            .map(|weight: <Rational as Semiring>::Weight| weight.denominator.is_one().then_some(weight.numerator))
            .collect()
    };
    Ok(found.and_then(|found| {
        Some(Recurrence { coefficients: whole(found.coefficients)?, initial: whole(found.initial)? })
    }))
}
