//! A semiring together with the algorithms that its class allows.

use std::sync::Arc;

use serde::Serialize;

use super::closing::field::BlockLearner;
use super::closing::paper::Paper;
use super::closing::solved::Solved;
use super::closing::spanning::Spanning;
use super::insight::Insight;
use super::strategy::Strategy;
use crate::algebra::linear::{Dense, Elimination, FiniteSolver, HermiteSolver, Solver, Space};
use crate::algebra::semiring::{EuclideanDomain, Field, Finite, Fractions, Semiring};
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::learn::options::Algorithm;
use crate::learn::question::Guarantee;
use crate::model::weighted::equivalence::{self, Agree, Wanted};
use crate::model::weighted::{Automaton, Homomorphism, Linear, Minimal, Series, realize};
use crate::model::word::Word;

/// What holds for every target that is a weighted automaton over a semiring.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Promises {
    pub termination: bool,
    pub minimality: bool,
    pub exact_equivalence: bool,
    pub exhaustive: bool,
}

impl Promises {
    pub const EVERYTHING: Self =
        Self { termination: true, minimality: true, exact_equivalence: true, exhaustive: true };
    pub(super) const NOTHING: Self =
        Self { termination: false, minimality: false, exact_equivalence: false, exhaustive: false };
}

/// The default limit on states.
pub(crate) const DEFAULT_MAX_STATES: usize = 1024;
/// Where learning may go on for ever, the default limit comes soon enough to be met in seconds.
const MAX_STATES_IF_ENDLESS: usize = 128;

type Factory<S> = Arc<dyn Fn(usize) -> Box<dyn Strategy<S>> + Send + Sync>;
type Difference<S> = Arc<dyn Fn([&Automaton<S>; 2], Wanted, Budget) -> Result<Option<Word>> + Send + Sync>;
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
    /// The relative difference within which weights are equal, if they are inexact numbers.
    pub(crate) tolerance: Option<f64>,
    /// Whether a weight is one of the semiring's. `natural` passes through hypotheses whose are not.
    pub(crate) admits: fn(&S::Weight) -> bool,
    pub(super) paper: Factory<S>,
    pub(super) fast: Factory<S>,
    pub(super) difference: Difference<S>,
    /// Over the field of fractions, if there is one.
    pub(crate) minimal: Option<Minimize<S>>,
    /// Where an infinite sum can converge.
    pub(crate) series: Option<Series<S>>,
    pub(crate) insight: Insight<S>,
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
        let solver = FiniteSolver::new(&semiring);
        Self::noetherian(semiring, solver)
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
        let homomorphism = move |_| {
            let space = Dense(fractions.clone());
            let fractions = fractions.clone();
            Homomorphism {
                space,
                image: Box::new(move |weight: &S::Weight| Some(fractions.whole(weight.clone()))),
                lossy: false,
            }
        };
        let difference =
            Box::new(|pair: [&Automaton<S>; 2], _, budget: Budget| equivalence::over_fractions(pair, budget));
        let linear =
            Linear { homomorphism: Box::new(homomorphism), direct: None, realize: realize::over_domain, difference };
        Self { insight: Insight::OF_A_RING, ..Self::linear(ring.clone(), HermiteSolver::new(ring), linear) }
    }

    /// The weights.
    pub fn semiring(&self) -> &S {
        &self.semiring
    }

    /// A shortest word on which the two differ, if one is found. See [`guarantee`](Self::guarantee).
    pub fn difference(&self, left: &Automaton<S>, right: &Automaton<S>, budget: Budget) -> Result<Option<Word>> {
        self.compare([left, right], Wanted::Shortest, budget)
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

    pub(crate) fn refusal(&self, what: &str) -> Error {
        Code::Unsupported.because(format!(
            "{what} is not possible over {}: it rests on exact rank, which needs a field or a principal ideal domain",
            self.semiring.name()
        ))
    }

    pub(crate) fn compare(&self, pair: [&Automaton<S>; 2], wanted: Wanted, budget: Budget) -> Result<Option<Word>> {
        if pair[0].alphabet() != pair[1].alphabet() {
            return Err(Code::InvalidRequest.because("the two automata must have the same alphabet, in the same order"));
        }
        (self.difference)(pair, wanted, budget)
    }

    pub(crate) fn default_max_states(&self, algorithm: Algorithm) -> usize {
        let ends = self.promises.termination || (self.promises.exhaustive && algorithm == Algorithm::Fast);
        if ends { DEFAULT_MAX_STATES } else { MAX_STATES_IF_ENDLESS }
    }

    /// Why learning may have run into a limit, and what to try.
    pub(crate) fn likely_cause(&self, algorithm: Algorithm) -> String {
        let semiring = self.semiring.name();
        let promises = self.promises;
        if !promises.termination && promises.exhaustive && algorithm == Algorithm::Paper {
            format!(
                "Over {semiring} the paper's algorithm can diverge, adding rows for ever, because no row can be \
             subtracted from another; the paper proves this for 2^j − 1. Try the algorithm \"fast\", or the semiring \
             \"integer\"."
            )
        } else if !promises.termination && !promises.exhaustive {
            format!(
                "Over {semiring} learning need not converge: the target's rows may have no finite set of generators, as \
             for most costs that no deterministic machine computes, or the answers may be floats that need a looser tolerance. \
             If the target is just large, raise the limit."
            )
        } else {
            format!(
                "If the target is just large, raise the limit. Otherwise some answers may be wrong or noisy, or the black \
             box may be no weighted automaton over {semiring}: make the session unreliable, or try another semiring."
            )
        }
    }

    pub(crate) fn strategy(&self, algorithm: Algorithm, symbols: usize) -> Box<dyn Strategy<S>> {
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
        Self {
            semiring,
            promises,
            agree: equivalence::equal,
            tolerance: None,
            admits: |_| true,
            paper,
            fast,
            difference,
            minimal: None,
            series: None,
            insight: Insight::NONE,
        }
    }

    fn spanning(solver: impl Solver<S>, agree: Agree<S>) -> Factory<S> {
        Arc::new(move |_| Box::new(Spanning { solved: Solved::new(solver.clone()), agree }))
    }

    pub(super) fn tested(semiring: S, solver: impl Solver<S>, agree: Agree<S>) -> Self {
        let empty = solver.clone();
        let difference: Difference<S> =
            Arc::new(move |pair, _, budget| equivalence::by_testing(empty.clone(), agree, pair, budget));
        Self {
            agree,
            ..Self::base(semiring, solver.clone(), Self::spanning(solver, agree), difference, Promises::NOTHING)
        }
    }

    /// Where every ascending chain of spans ends.
    pub(super) fn noetherian(semiring: S, solver: impl Solver<S>) -> Self {
        let empty = solver.clone();
        let difference: Difference<S> = Arc::new(move |pair, _, budget| {
            equivalence::over_spans(empty.clone(), equivalence::equal, usize::MAX, pair, budget)
        });
        let promises = Promises { termination: true, exact_equivalence: true, ..Promises::NOTHING };
        Self::base(semiring, solver.clone(), Self::spanning(solver, equivalence::equal), difference, promises)
    }

    pub(super) fn linear<K: Space>(semiring: S, solver: impl Solver<S>, linear: Linear<S, K>) -> Self {
        let linear = Arc::new(linear);
        let learning = linear.clone();
        let comparing = linear.clone();
        let fast: Factory<S> = Arc::new(move |symbols| Box::new(BlockLearner::new(learning.clone(), 0, symbols)));
        let difference: Difference<S> =
            Arc::new(move |pair, wanted, budget| (comparing.difference)(pair, wanted, budget));
        let minimal: Minimize<S> = Arc::new(move |automaton, budget| linear.minimize(automaton, budget));
        Self { minimal: Some(minimal), ..Self::base(semiring, solver, fast, difference, Promises::EVERYTHING) }
    }

    pub(super) fn field_in<K: Space<Field = S>>(space: K) -> Self
    where
        S: Field,
    {
        let field = space.field().clone();
        let comparing = space.clone();
        let linear = Linear {
            homomorphism: Box::new(move |_| Homomorphism {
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
