//! An [`Automaton`] whose weights are text.

use std::sync::Arc;

use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::catalog::erased::{AnyAutomaton, Forms, Oracle, downcast};
use crate::catalog::graph::{Edge, Graph};
use crate::error::{Code, Result};
use crate::explain::{Effort, Meaning, Recurrence, automaton_meanings};
use crate::learn::Algebra;
use crate::limits::Limits;
use crate::model::weighted::equivalence::Wanted;
use crate::model::weighted::{Automaton, Evaluator};
use crate::model::word::{Alphabet, Word};

/// A weight of at most this many bits is printed, however low the limit on digits is.
const SHORT_BITS: u64 = 1024;
/// A decimal digit holds less than this.
const BITS_A_DIGIT: u64 = 4;

/// So that a large automaton is not held several times over while it is printed.
const PRINTED_AT_ONCE: usize = 1 << 14;
/// The machine inside an automaton may have so many states for each of its own, and so many more.
const MACHINE_STATES_A_STATE: usize = 4;
const SPARE_MACHINE_STATES: usize = 256;
/// Its search is mostly dot products, which are cheap operations.
const MACHINE_EFFORT: usize = 8 * Effort::ON_REQUEST;
/// An automaton of up to so many states is minimised before it is explained.
const MOST_MINIMISED: usize = 32;

pub(super) struct WeightedAutomaton<S: Semiring> {
    pub algebra: Algebra<S>,
    pub automaton: Arc<Automaton<S>>,
}

/// Reads the weights of `graph`, and removes its ε-transitions.
pub(super) fn compile<S: Semiring>(algebra: &Algebra<S>, graph: &Graph, budget: Budget) -> Result<Automaton<S>> {
    let semiring = &algebra.semiring;
    let dense = |entries: &[(u32, String)]| -> Result<Vec<S::Weight>> {
        let mut weights = vec![semiring.zero(); graph.states.len()];
        for (state, text) in entries {
            budget.check()?;
            weights[*state as usize] = semiring.add(&weights[*state as usize], &semiring.parse(text)?);
        }
        Ok(weights)
    };
    let mut transitions = Vec::with_capacity(graph.edges.len());
    let mut epsilon = Vec::new();
    for (step, Edge { from, symbol, to, weight }) in graph.edges.iter().enumerate() {
        budget.tick(step)?;
        let weight = semiring.parse(weight)?;
        if *symbol == Edge::EPSILON {
            epsilon.push((*from as usize, *to as usize, weight));
        } else {
            transitions.push((*from as usize, *symbol, *to as usize, weight));
        }
    }
    let alphabet = Alphabet::new(&graph.alphabet)?;
    let initial = dense(&graph.initial)?;
    let finals = dense(&graph.finals)?;
    let automaton = Automaton::assemble(semiring.clone(), alphabet, initial, transitions, finals);
    if epsilon.is_empty() { Ok(automaton) } else { automaton.absorbing(&epsilon, algebra.series.as_ref(), budget) }
}

/// Prints weights, on several threads if they are long.
fn printed<S: Semiring>(semiring: &S, weights: &[&S::Weight], budget: Budget) -> Result<Vec<String>> {
    let limbs = weights.iter().map(|weight| semiring.bits(weight) / 64).max().unwrap_or(0);
    if limbs == u64::MAX / 64 {
        return Err(Code::LimitExceeded.because("a weight overflows the range of a 64-bit float"));
    }
    budget.map(weights, 16 * (1 + limbs as usize).pow(2), |weight| semiring.print(weight))
}

impl<S: Semiring> AnyAutomaton for WeightedAutomaton<S> {
    fn alphabet(&self) -> &Alphabet {
        self.automaton.alphabet()
    }

    fn states(&self) -> usize {
        self.automaton.states()
    }

    fn graph(&self, budget: Budget) -> Result<Graph> {
        let semiring = &self.algebra.semiring;
        let sparse = |weights: Vec<S::Weight>| -> Result<Vec<(u32, String)>> {
            let (states, weights): (Vec<u32>, Vec<_>) =
                (0..).zip(&weights).filter(|(_, x)| !semiring.is_zero(x)).unzip();
            Ok(states.into_iter().zip(printed(semiring, &weights, budget)?).collect())
        };
        let mut edges = Vec::with_capacity(self.automaton.transitions().count());
        let mut transitions = self.automaton.transitions().peekable();
        while transitions.peek().is_some() {
            let batch: Vec<_> = transitions.by_ref().take(PRINTED_AT_ONCE).collect();
            let weights: Vec<_> = batch.iter().map(|&(.., weight)| weight).collect();
            let edge = |((from, symbol, to, _), weight)| Edge { from: from as u32, symbol, to: to as u32, weight };
            edges.extend(batch.into_iter().zip(printed(semiring, &weights, budget)?).map(edge));
        }
        edges.sort_unstable_by_key(|edge| (edge.from, edge.symbol, edge.to));
        Ok(Graph {
            alphabet: self.alphabet().names().to_vec(),
            states: Vec::new(),
            edges,
            initial: sparse(self.automaton.initial())?,
            finals: sparse(self.automaton.finals())?,
        })
    }

    fn oracle(&self, limits: Limits) -> Oracle {
        let semiring = self.algebra.semiring.clone();
        let mut evaluator = Evaluator::new(self.automaton.clone());
        Box::new(move |words, budget| {
            let weights = evaluator.weights(words, budget)?;
            // This refuses only what is surely too long, before it is printed.
            let sizes = weights.iter().map(|weight| semiring.bits(weight));
            let bits = sizes.filter(|&bits| SHORT_BITS < bits && bits < u64::MAX).max().unwrap_or(0);
            limits.digits((bits / BITS_A_DIGIT) as usize).map_err(|error| error.at("the result"))?;
            printed(&semiring, &weights.iter().collect::<Vec<_>>(), budget)
        })
    }

    fn difference(&self, other: &dyn AnyAutomaton, wanted: Wanted, budget: Budget) -> Result<Option<Word>> {
        let other = downcast::<Self>(other)?;
        self.algebra.compare([&self.automaton, &other.automaton], wanted, budget)
    }

    fn forms(&self, budget: Budget) -> Result<Forms> {
        let Self { algebra, automaton } = self;
        let mut simplest = automaton.clone();
        if algebra.promises.minimality && algebra.has_numbers() && automaton.states() <= MOST_MINIMISED {
            let minimal = algebra.minimize(automaton, budget)?;
            if minimal.states() < automaton.states() {
                simplest = minimal.into();
            }
        }
        let effort = || Effort::new(Effort::ON_REQUEST, budget);
        if simplest.weights().all(algebra.admits)
            && let Some(simpler) = algebra.simplified(&simplest, &effort())?
        {
            simplest = simpler.into();
        }
        let print = |weights: Vec<S::Weight>| weights.iter().map(|weight| algebra.semiring.print(weight)).collect();
        let recurrence = (algebra.insight.recurrence)(&simplest, budget)?;
        let recurrence = recurrence
            .map(|found| Recurrence { coefficients: print(found.coefficients), initial: print(found.initial) });
        let most = SPARE_MACHINE_STATES + MACHINE_STATES_A_STATE * simplest.states();
        let inside = algebra.machine_inside(&simplest, most, &Effort::new(MACHINE_EFFORT, budget))?;
        let inside = inside.map(|inside| (inside.combine, algebra.semiring.print(&inside.initial), inside.machine));
        let is_new = !Arc::ptr_eq(&simplest, automaton);
        let simplest =
            is_new.then(|| Arc::new(Self { algebra: algebra.clone(), automaton: simplest }) as Arc<dyn AnyAutomaton>);
        Ok(Forms { simplest, inside, recurrence })
    }

    fn meanings(&self, budget: Budget) -> Result<Vec<Meaning>> {
        automaton_meanings(&self.automaton, budget)
    }

    fn minimize(&self, budget: Budget) -> Result<Arc<dyn AnyAutomaton>> {
        let minimal = self.algebra.minimize(&self.automaton, budget)?;
        Ok(Arc::new(Self { algebra: self.algebra.clone(), automaton: minimal.into() }))
    }
}
