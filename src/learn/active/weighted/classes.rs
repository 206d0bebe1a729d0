//! The class of each built-in semiring, which decides how it is learned.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::Signed;

use super::algebra::{Algebra, Promises};
use super::closing::floats::Floats;
use super::insight::Insight;
use crate::algebra::linear::{Bits, Dense, Elimination, HermiteSolver, Knapsack, RealSolver, TropicalSolver};
use crate::algebra::semiring::{
    Boolean, EuclideanDomain, Gaussian, Integer, Modular, Natural, Polynomials, Prime, PrimeField, Rational, Real,
    Residue, Semiring, Tropical,
};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::equivalence::{self, Wanted};
use crate::model::weighted::{
    Automaton, Hankel, Homomorphism, Linear, Realized, Series, difference_of_integers, difference_of_rationals,
    nonnegative, realize,
};
use crate::model::word::Word;

/// The search for non-negative weights is made on hypotheses of up to so many states. A larger one waits until it is
/// known to be right.
const SEARCHED_AT_ONCE: usize = 6;

impl From<Integer> for Algebra<Integer> {
    fn from(ring: Integer) -> Self {
        let linear = modulo_primes(ring, realize::over_integers, difference_of_integers);
        Self { insight: Insight::OF_INTEGERS, ..Self::linear(ring, HermiteSolver::new(ring), linear) }
    }
}

impl From<Rational> for Algebra<Rational> {
    fn from(field: Rational) -> Self {
        let linear = modulo_primes(field, realize::over_rationals, difference_of_rationals);
        Self {
            series: Some(Series::OF_RATIONALS),
            insight: Insight::OF_NUMBERS,
            ..Self::linear(field, Elimination::new(field), linear)
        }
    }
}

impl From<Natural> for Algebra<Natural> {
    fn from(natural: Natural) -> Self {
        let linear = modulo_primes(Integer, over_naturals, difference_of_integers);
        Self {
            promises: Promises { exact_equivalence: true, exhaustive: true, ..Promises::NOTHING },
            admits: |weight| !weight.is_negative(),
            insight: Insight::OF_NATURALS,
            ..Self::linear(natural, Knapsack::default(), linear)
        }
    }
}

impl From<PrimeField> for Algebra<PrimeField> {
    fn from(field: PrimeField) -> Self {
        let algebra = match Bits::of(field) {
            Some(bits) => Self::field_in(bits),
            None => Self::field(field),
        };
        Self { insight: Insight::OF_PRIME_FIELDS, ..algebra }
    }
}

impl From<Modular> for Algebra<Modular> {
    fn from(ring: Modular) -> Self {
        Self { insight: Insight::OF_NUMBERS, ..Self::noetherian(ring, HermiteSolver::new(ring)) }
    }
}

impl From<Gaussian> for Algebra<Gaussian> {
    fn from(ring: Gaussian) -> Self {
        domain_modulo_primes(ring)
    }
}

impl From<Polynomials<Rational>> for Algebra<Polynomials<Rational>> {
    fn from(ring: Polynomials<Rational>) -> Self {
        domain_modulo_primes(ring)
    }
}

impl From<Polynomials<PrimeField>> for Algebra<Polynomials<PrimeField>> {
    fn from(ring: Polynomials<PrimeField>) -> Self {
        Self::domain(ring)
    }
}

impl From<Boolean> for Algebra<Boolean> {
    fn from(semiring: Boolean) -> Self {
        Self::finite(semiring)
    }
}

impl From<crate::algebra::semiring::Table> for Algebra<crate::algebra::semiring::Table> {
    fn from(semiring: crate::algebra::semiring::Table) -> Self {
        Self::finite(semiring)
    }
}

impl From<Tropical> for Algebra<Tropical> {
    fn from(costs: Tropical) -> Self {
        Self {
            tolerance: costs.tolerance(),
            insight: Insight::OF_COSTS,
            ..Self::tested(costs, TropicalSolver::new(costs), equivalence::close_costs)
        }
    }
}

impl From<Real> for Algebra<Real> {
    fn from(real: Real) -> Self {
        Self {
            fast: Arc::new(|_| Box::new(Floats::default())),
            tolerance: Some(real.tolerance()),
            series: Some(Series::OF_FLOATS),
            ..Self::tested(real, RealSolver::new(&real), equivalence::close)
        }
    }
}

/// Decides ranks modulo word-sized primes, mapping weights as `ring` does.
fn modulo_primes<S: Semiring>(
    ring: impl Residue<Weight = S::Weight>,
    realize: fn(&Hankel<S>, Budget) -> Result<Realized<S>>,
    difference: impl Fn([&Automaton<S>; 2], Wanted, Budget) -> Result<Option<Word>> + Send + Sync + 'static,
) -> Linear<S, Dense<PrimeField>> {
    let homomorphism = move |attempt| {
        let prime = Prime::nth(attempt);
        let ring = ring.clone();
        Homomorphism {
            space: Dense(prime.field),
            image: Box::new(move |weight| ring.residue(weight, &prime)),
            lossy: true,
        }
    };
    Linear { homomorphism: Box::new(homomorphism), direct: None, realize, difference: Box::new(difference) }
}

fn domain_modulo_primes<R: EuclideanDomain + Residue>(ring: R) -> Algebra<R> {
    let linear =
        modulo_primes(ring.clone(), realize::over_domain, |pair, _, budget| equivalence::over_fractions(pair, budget));
    Algebra { insight: Insight::OF_A_RING, ..Algebra::linear(ring.clone(), HermiteSolver::new(ring), linear) }
}

/// Over the integers first, then with non-negative generators if they can be found.
fn over_naturals(table: &Hankel<Natural>, budget: Budget) -> Result<Realized<Natural>> {
    let whole = match realize::over_integers(&table.map(Integer, |x, _| x.clone(), BigInt::clone), budget)? {
        Realized::Automaton(automaton) if automaton.states() <= SEARCHED_AT_ONCE => nonnegative(automaton, budget)?,
        other => other,
    };
    Ok(match whole {
        Realized::Automaton(automaton) => Realized::Automaton(automaton.map(Natural, BigInt::clone)),
        Realized::Escapes(word) => Realized::Escapes(word),
    })
}
