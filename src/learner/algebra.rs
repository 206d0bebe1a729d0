//! A semiring together with the algorithms that its class allows.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::Signed;
use serde::{Deserialize, Serialize};

use super::Algorithm;
use super::block::BlockLearner;
use super::paper::Paper;
use super::pivoted::Pivoted;
use super::solved::Solved;
use super::spanning::Spanning;
use super::strategy::Strategy;
use crate::automaton::equivalence::{self, Agree};
use crate::automaton::{
    Automaton, Hankel, Lens, Linear, Minimal, Realized, Word, difference_of_integers, difference_of_rationals,
    nonnegative, realize,
};
use crate::linear::{
    Bits, Dense, Elimination, HermiteSolver, Knapsack, RealSolver, Residuation, Search, Sifting, Solver, Space,
    TropicalSolver,
};
use crate::semiring::{
    EuclideanDomain, Field, Finite, Fractions, Gaussian, Integer, Modular, Natural, Polynomials, Prime, PrimeField,
    Rational, Real, Residue, Semiring, Tropical,
};
use crate::{Budget, Code, Result};

/// What backs a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Guarantee {
    /// It was proved equal to a known automaton.
    Exact,
    /// The teacher said that it is right.
    Teacher,
    /// It is right if the target has no more states than was stated.
    Bounded,
    /// It was right on every test.
    Tested,
}

/// What holds for every target that is a weighted automaton over a semiring.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Promises {
    pub termination: bool,
    pub minimality: bool,
    pub exact_equivalence: bool,
    pub exhaustive: bool,
}

const EVERYTHING: Promises =
    Promises { termination: true, minimality: true, exact_equivalence: true, exhaustive: true };
const NOTHING: Promises =
    Promises { termination: false, minimality: false, exact_equivalence: false, exhaustive: false };

type Factory<S> = Arc<dyn Fn(usize) -> Box<dyn Strategy<S>> + Send + Sync>;
type Difference<S> = Arc<dyn Fn([&Automaton<S>; 2], bool, Budget) -> Result<Option<Word>> + Send + Sync>;
type Minimize<S> = Arc<dyn Fn(&Automaton<S>, Budget) -> Result<Minimal<S>> + Send + Sync>;

/// A semiring, with the best algorithms for its class.
///
/// Each built-in semiring converts into one with `.into()`. For your own, use the constructor that
/// names its class.
#[derive(Clone)]
pub struct Algebra<S: Semiring> {
    pub(crate) semiring: S,
    pub(crate) promises: Promises,
    pub(crate) agree: Agree<S>,
    /// Whether a weight is one of the semiring's. `natural` passes through hypotheses whose are not.
    pub(crate) admits: fn(&S::Weight) -> bool,
    paper: Factory<S>,
    fast: Factory<S>,
    difference: Difference<S>,
    /// Over the field of fractions, if there is one.
    pub(super) minimal: Option<Minimize<S>>,
}

impl<S: Semiring> Algebra<S> {
    /// Any semiring with a solver. Learning need not end, and equivalence is only tested.
    pub fn solvable(semiring: S, solver: impl Solver<S>) -> Self {
        Self::tested(semiring, solver, equivalence::equal)
    }

    /// A finite semiring. Learning ends, and equivalence is exact.
    pub fn finite(semiring: S) -> Self
    where
        S: Finite,
    {
        match (Residuation::of(&semiring), Sifting::of(&semiring)) {
            (Some(solver), _) => Self::noetherian(semiring, solver),
            (_, Some(solver)) => Self::noetherian(semiring, solver),
            _ => Self::noetherian(semiring.clone(), Search::new(&semiring)),
        }
    }

    /// A field. Learning ends with a minimal automaton, and equivalence is exact.
    pub fn field(field: S) -> Self
    where
        S: Field,
    {
        Self::field_in(Dense(field))
    }

    /// A Euclidean domain, with the same promises as a field.
    pub fn domain(ring: S) -> Self
    where
        S: EuclideanDomain,
    {
        let fractions = Fractions(ring.clone());
        let lens = move |_| {
            let (space, fractions) = (Dense(fractions.clone()), fractions.clone());
            Lens {
                space,
                image: Box::new(move |weight: &S::Weight| Some(fractions.whole(weight.clone()))),
                lossy: false,
            }
        };
        let difference =
            Box::new(|pair: [&Automaton<S>; 2], _, budget: Budget| equivalence::over_fractions(pair, budget));
        let linear = Linear { lens: Box::new(lens), direct: None, realize: realize::over_domain, difference };
        Self::linear(ring.clone(), HermiteSolver::new(ring), linear)
    }

    /// The weights.
    pub fn semiring(&self) -> &S {
        &self.semiring
    }

    /// A shortest word on which the two differ, if one is found. See [`guarantee`](Self::guarantee).
    pub fn difference(&self, left: &Automaton<S>, right: &Automaton<S>, budget: Budget) -> Result<Option<Word>> {
        self.compare([left, right], true, budget)
    }

    /// What it means when [`difference`](Self::difference) finds nothing.
    pub fn guarantee(&self) -> Guarantee {
        if self.promises.exact_equivalence { Guarantee::Exact } else { Guarantee::Tested }
    }

    /// An equal automaton with the fewest states. Only fields and domains allow it.
    pub fn minimize(&self, automaton: &Automaton<S>, budget: Budget) -> Result<Automaton<S>> {
        match self.minimal.as_ref().filter(|_| self.promises.minimality) {
            Some(minimal) => Ok(minimal(automaton, budget)?.automaton),
            None => Err(self.refusal("minimising")),
        }
    }

    pub(crate) fn refusal(&self, what: &str) -> crate::Error {
        Code::Unsupported.because(format!(
            "{what} is not possible over {}: it rests on exact rank, which needs a field or a principal ideal domain",
            self.semiring.name()
        ))
    }

    pub(crate) fn compare(&self, pair: [&Automaton<S>; 2], shortest: bool, budget: Budget) -> Result<Option<Word>> {
        if pair[0].alphabet() != pair[1].alphabet() {
            return Err(Code::InvalidRequest.because("the two automata must have the same alphabet, in the same order"));
        }
        (self.difference)(pair, shortest, budget)
    }

    /// Where learning may go on for ever, the default limit comes soon enough to be met in seconds.
    pub(crate) fn default_max_states(&self, algorithm: Algorithm) -> usize {
        let ends = self.promises.termination || (self.promises.exhaustive && algorithm == Algorithm::Fast);
        if ends { 1024 } else { 128 }
    }

    pub(super) fn strategy(&self, algorithm: Algorithm, symbols: usize) -> Box<dyn Strategy<S>> {
        if algorithm == Algorithm::Paper { (self.paper)(symbols) } else { (self.fast)(symbols) }
    }

    /// The parts that every class has. The others start from here.
    fn base(
        semiring: S,
        solver: impl Solver<S>,
        fast: Factory<S>,
        difference: Difference<S>,
        promises: Promises,
    ) -> Self {
        let paper: Factory<S> = Arc::new(move |_| Box::new(Paper(Solved::new(solver.clone()))));
        Self { semiring, promises, agree: equivalence::equal, admits: |_| true, paper, fast, difference, minimal: None }
    }

    fn spanning(solver: impl Solver<S>) -> Factory<S> {
        Arc::new(move |_| Box::new(Spanning(Solved::new(solver.clone()))))
    }

    fn tested(semiring: S, solver: impl Solver<S>, agree: Agree<S>) -> Self {
        let empty = solver.clone();
        let difference: Difference<S> =
            Arc::new(move |pair, _, budget| equivalence::by_testing(empty.clone(), agree, pair, budget));
        Self { agree, ..Self::base(semiring, solver.clone(), Self::spanning(solver), difference, NOTHING) }
    }

    /// Where every ascending chain of spans ends.
    fn noetherian(semiring: S, solver: impl Solver<S>) -> Self {
        let empty = solver.clone();
        let difference: Difference<S> = Arc::new(move |pair, _, budget| {
            equivalence::over_spans(empty.clone(), equivalence::equal, usize::MAX, pair, budget)
        });
        let promises = Promises { termination: true, exact_equivalence: true, ..NOTHING };
        Self::base(semiring, solver.clone(), Self::spanning(solver), difference, promises)
    }

    fn linear<K: Space>(semiring: S, solver: impl Solver<S>, linear: Linear<S, K>) -> Self {
        let linear = Arc::new(linear);
        let [learning, comparing] = [linear.clone(), linear.clone()];
        let fast: Factory<S> = Arc::new(move |symbols| Box::new(BlockLearner::new(learning.clone(), 0, symbols)));
        let difference: Difference<S> =
            Arc::new(move |pair, shortest, budget| (comparing.difference)(pair, shortest, budget));
        let minimal: Minimize<S> = Arc::new(move |automaton, budget| linear.minimize(automaton, budget));
        Self { minimal: Some(minimal), ..Self::base(semiring, solver, fast, difference, EVERYTHING) }
    }

    fn field_in<K: Space<Field = S>>(space: K) -> Self
    where
        S: Field,
    {
        let (field, comparing) = (space.field().clone(), space.clone());
        let linear = Linear {
            lens: Box::new(move |_| Lens {
                space: space.clone(),
                image: Box::new(|x: &S::Weight| Some(x.clone())),
                lossy: false,
            }),
            direct: Some(|automaton| automaton),
            realize: realize::over_field,
            difference: Box::new(move |pair, _, budget| equivalence::over_field(comparing.clone(), pair, budget)),
        };
        Self::linear(field.clone(), Elimination::new(field), linear)
    }
}

/// Decides ranks modulo word-sized primes, mapping weights as `ring` does.
fn modulo_primes<S: Semiring>(
    ring: impl Residue<Weight = S::Weight>,
    realize: fn(&Hankel<S>, Budget) -> Result<Realized<S>>,
    difference: impl Fn([&Automaton<S>; 2], bool, Budget) -> Result<Option<Word>> + Send + Sync + 'static,
) -> Linear<S, Dense<PrimeField>> {
    let lens = move |attempt| {
        let (prime, ring) = (Prime::nth(attempt), ring.clone());
        Lens { space: Dense(prime.field), image: Box::new(move |weight| ring.residue(weight, &prime)), lossy: true }
    };
    Linear { lens: Box::new(lens), direct: None, realize, difference: Box::new(difference) }
}

fn domain_modulo_primes<R: EuclideanDomain + Residue>(ring: R) -> Algebra<R> {
    let linear =
        modulo_primes(ring.clone(), realize::over_domain, |pair, _, budget| equivalence::over_fractions(pair, budget));
    Algebra::linear(ring.clone(), HermiteSolver::new(ring), linear)
}

/// Over the integers first, then with non-negative generators if they can be found.
fn over_naturals(table: &Hankel<Natural>, budget: Budget) -> Result<Realized<Natural>> {
    let whole = match realize::over_integers(&table.map(Integer, |x, _| x.clone(), BigInt::clone), budget)? {
        Realized::Automaton(automaton) => nonnegative(automaton, budget)?,
        escapes => escapes,
    };
    Ok(match whole {
        Realized::Automaton(automaton) => Realized::Automaton(automaton.map(Natural, BigInt::clone)),
        Realized::Escapes(word) => Realized::Escapes(word),
    })
}

macro_rules! classes {
    ($($semiring:ty => $build:expr;)*) => {$(
        impl From<$semiring> for Algebra<$semiring> {
            fn from(semiring: $semiring) -> Self {
                let build: fn($semiring) -> Self = $build;
                build(semiring)
            }
        }
    )*};
}

classes! {
    Integer => |ring| Self::linear(ring, HermiteSolver::new(ring), modulo_primes(ring, realize::over_integers, difference_of_integers));
    Rational => |field| Self::linear(field, Elimination::new(field), modulo_primes(field, realize::over_rationals, difference_of_rationals));
    PrimeField => |field| Bits::of(field).map_or_else(|| Self::field(field), Self::field_in);
    Modular => |ring| Self::noetherian(ring, HermiteSolver::new(ring));
    Gaussian => domain_modulo_primes;
    Polynomials<Rational> => domain_modulo_primes;
    Polynomials<PrimeField> => Self::domain;
    crate::semiring::Boolean => Self::finite;
    crate::semiring::Table => Self::finite;
    Tropical => |costs| Self::solvable(costs, TropicalSolver::new(costs));
    Real => |real| Self { fast: Arc::new(|_| Box::new(Pivoted)), ..Self::tested(real, RealSolver::new(&real), equivalence::close) };
    Natural => |natural| Self {
        promises: Promises { exact_equivalence: true, exhaustive: true, ..NOTHING },
        admits: |weight| !weight.is_negative(),
        ..Self::linear(natural, Knapsack::default(), modulo_primes(Integer, over_naturals, difference_of_integers))
    };
}
