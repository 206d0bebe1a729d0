//! What each class of semiring can do to make an automaton readable. Whatever it finds is checked exactly.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::basis::{Numbers, complexity, natural_basis};
use super::inside::Inverses;
use super::quota::Quota;
use super::recurrence::{Recurrence, shortest_recurrence};
use crate::algebra::any::{AnySemiring, AnyWeight};
use crate::algebra::semiring::{Euclidean, Fraction, Integer, Modular, PrimeField, Rational, Ring, Semiring};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::any::AnyAutomaton;
use crate::model::weighted::automaton::Automaton;
use crate::model::weighted::minimal::{Realized, nonnegative};

type Complexity = fn(&dyn AnyAutomaton) -> f64;
type Rewrite = fn(&dyn AnyAutomaton, &Quota) -> Result<Option<Arc<dyn AnyAutomaton>>>;
type Recur = fn(&dyn AnyAutomaton, Budget) -> Result<Option<Recurrence<AnyWeight>>>;

#[derive(Clone, Copy)]
pub(crate) struct Insight {
    pub inverses: Inverses,
    /// How hard an automaton is to read, and the search for a simpler basis. Only plain numbers have them.
    pub basis: Option<(Complexity, Rewrite)>,
    pub recurrence: Recur,
    /// For an automaton with weights that the semiring does not admit.
    pub mend: Rewrite,
}

impl Insight {
    pub const NONE: Self = Self {
        inverses: Inverses { subtract: None, divide: None },
        basis: None,
        recurrence: |_, _| Ok(None),
        mend: |_, _| Ok(None),
    };

    pub const OF_INTEGERS: Self = Self { recurrence: whole_recurrence, ..Self::of_numbers::<Integer>() };

    pub const OF_NATURALS: Self = Self {
        inverses: Inverses {
            subtract: Some(|_, a, b| {
                let difference = a.typed::<BigInt>() - b.typed::<BigInt>();
                (!difference.is_negative()).then(|| AnyWeight::new(difference))
            }),
            divide: Some(|_, a, b| exact_quotient(&Integer, a, b)),
        },
        basis: Some((
            |automaton| complexity(&automaton.copy_over(&Integer)),
            |automaton, quota| Ok(natural_basis(&automaton.copy_over(&Integer), quota)?.map(shared)),
        )),
        recurrence: whole_recurrence,
        mend: |automaton, quota| match nonnegative(automaton.copy_over(&Integer), quota.budget)? {
            Realized::Automaton(found) => Ok(Some(shared(found))),
            Realized::Escapes(_) => Ok(None),
        },
    };

    pub const OF_PRIME_FIELDS: Self = Self {
        inverses: Inverses {
            subtract: Some(difference::<PrimeField>),
            divide: Some(|field, a, b| exact_quotient(field.typed::<PrimeField>().ring(), a, b)),
        },
        basis: Some((
            |automaton| complexity(&over_ring(automaton)),
            |automaton, quota| Ok(natural_basis(&over_ring(automaton), quota)?.map(shared)),
        )),
        recurrence: |automaton, budget| erased_recurrence(&over_ring(automaton), budget),
        ..Self::NONE
    };

    pub const OF_COSTS: Self = Self { inverses: Inverses { subtract: None, divide: Some(cost_less) }, ..Self::NONE };

    pub const fn of_ring<R: Euclidean>() -> Self {
        Self {
            inverses: Inverses {
                subtract: Some(difference::<R>),
                divide: Some(|ring, a, b| exact_quotient(ring.typed::<R>(), a, b)),
            },
            recurrence: |automaton, budget| erased_recurrence(automaton.typed::<R>(), budget),
            ..Self::NONE
        }
    }

    pub const fn of_numbers<R: Numbers>() -> Self {
        Self {
            basis: Some((
                |automaton| complexity(automaton.typed::<R>()),
                |automaton, quota| Ok(natural_basis(automaton.typed::<R>(), quota)?.map(shared)),
            )),
            ..Self::of_ring::<R>()
        }
    }
}

fn shared<S: Semiring>(automaton: Automaton<S>) -> Arc<dyn AnyAutomaton> {
    Arc::new(automaton)
}

fn difference<R: Ring>(ring: &AnySemiring, a: &AnyWeight, b: &AnyWeight) -> Option<AnyWeight> {
    Some(AnyWeight::new(ring.typed::<R>().sub(a.typed(), b.typed())))
}

fn exact_quotient<R: Euclidean>(ring: &R, a: &AnyWeight, b: &AnyWeight) -> Option<AnyWeight> {
    let unit = ring.normalizer(b.typed());
    let (quotient, rest) = ring.div_rem(&ring.mul(&unit, a.typed()), &ring.mul(&unit, b.typed()));
    ring.is_zero(&rest).then(|| AnyWeight::new(quotient))
}

/// Dividing costs subtracts them. An infinite cost cannot be taken out.
fn cost_less(_: &AnySemiring, a: &AnyWeight, b: &AnyWeight) -> Option<AnyWeight> {
    let [a, b] = [a, b].map(|cost| cost.typed::<Option<Fraction<BigInt>>>().as_ref());
    let b = b?;
    Some(AnyWeight::new(a.map(|a| Rational.sub(a, b))))
}

fn over_ring(automaton: &dyn AnyAutomaton) -> Automaton<Modular> {
    automaton.copy_over(automaton.typed::<PrimeField>().semiring().ring())
}

fn erased_recurrence<R: Euclidean>(automaton: &Automaton<R>, budget: Budget) -> Result<Option<Recurrence<AnyWeight>>> {
    Ok(shortest_recurrence(automaton, budget)?.map(|found| found.map(|weight| AnyWeight::new(weight.clone()))))
}

/// The shortest over the rationals has whole coefficients (Fatou, 1904), and is found sooner.
fn whole_recurrence(automaton: &dyn AnyAutomaton, budget: Budget) -> Result<Option<Recurrence<AnyWeight>>> {
    let fractions = automaton.copy_over(&Integer).map(Rational, |weight| Rational.ratio(weight.clone(), 1));
    let Some(found) = shortest_recurrence(&fractions, budget)? else { return Ok(None) };
    let is_whole = found.coefficients.iter().chain(&found.initial).all(|weight| weight.denominator.is_one());
    Ok(is_whole.then(|| found.map(|weight| AnyWeight::new(weight.numerator.clone()))))
}
