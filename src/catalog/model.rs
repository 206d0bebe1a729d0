//! An automaton whose semiring is hidden.

use std::any::Any;
use std::sync::Arc;

use super::{Document, Edge, Graph, Kind};
use crate::automaton::Evaluator;
use crate::error::quote;
use crate::limits::Limits;
use crate::semiring::Semiring;
use crate::{Algebra, Alphabet, Automaton, Budget, Code, Guarantee, Result, Word};

#[derive(Clone)]
pub(crate) struct Model {
    pub kind: Kind,
    /// Without them, the states are q0, q1 and so on.
    names: Option<Arc<[String]>>,
    machine: Arc<dyn Machine>,
}

/// A word on which two models differ, and its weight in each.
pub(crate) struct Difference {
    pub word: Word,
    pub weights: [String; 2],
}

/// Weighs words, and remembers the work that later words may share.
pub(crate) type Oracle = Box<dyn FnMut(&[Word], Budget) -> Result<Vec<String>> + Send>;

pub(super) trait Machine: Any + Send + Sync {
    fn alphabet(&self) -> &Alphabet;
    fn states(&self) -> usize;
    /// Without the names of the states.
    fn graph(&self, budget: Budget) -> Result<Graph>;
    fn oracle(&self, limits: Limits) -> Oracle;
    fn difference(&self, other: &dyn Machine, shortest: bool, budget: Budget) -> Result<Option<Word>>;
    fn minimize(&self, budget: Budget) -> Result<Arc<dyn Machine>>;
}

struct Typed<S: Semiring>(Algebra<S>, Arc<Automaton<S>>);

pub(super) fn compile<S: Semiring>(algebra: &Algebra<S>, graph: &Graph, budget: Budget) -> Result<Arc<dyn Machine>> {
    let semiring = &algebra.semiring;
    let dense = |entries: &[(u32, String)]| -> Result<Vec<S::Weight>> {
        let mut weights = vec![semiring.zero(); graph.states.len()];
        for (state, text) in entries {
            budget.check()?;
            weights[*state as usize] = semiring.add(&weights[*state as usize], &semiring.parse(text)?);
        }
        Ok(weights)
    };
    let (mut transitions, mut silent) = (Vec::with_capacity(graph.edges.len()), Vec::new());
    for (step, Edge { from, symbol, to, weight }) in graph.edges.iter().enumerate() {
        budget.tick(step)?;
        match (*symbol, semiring.parse(weight)?) {
            (Edge::SILENT, weight) => silent.push(((*from, *to), weight)),
            (symbol, weight) => transitions.push((*from as usize, symbol, *to as usize, weight)),
        }
    }
    let (alphabet, initial, finals) = (Alphabet::new(&graph.alphabet)?, dense(&graph.initial)?, dense(&graph.finals)?);
    let automaton = Automaton::assemble(semiring.clone(), alphabet, initial, transitions, finals);
    let automaton = if silent.is_empty() { automaton } else { automaton.absorbing(silent, budget)? };
    Ok(Arc::new(Typed(algebra.clone(), Arc::new(automaton))))
}

/// Prints weights, on several threads if they are long.
fn printed<S: Semiring>(semiring: &S, weights: &[&S::Weight], budget: Budget) -> Result<Vec<String>> {
    let limbs = weights.iter().map(|weight| semiring.bits(weight) / 64).max().unwrap_or(0);
    if limbs == u64::MAX / 64 {
        return Err(Code::LimitExceeded.because("a weight overflows the range of a 64-bit float"));
    }
    budget.map(weights, 16 * (1 + limbs as usize).pow(2), |weight| semiring.print(weight))
}

impl<S: Semiring> Machine for Typed<S> {
    fn alphabet(&self) -> &Alphabet {
        self.1.alphabet()
    }

    fn states(&self) -> usize {
        self.1.states()
    }

    fn graph(&self, budget: Budget) -> Result<Graph> {
        let Self(Algebra { semiring, .. }, automaton) = self;
        let sparse = |weights: Vec<S::Weight>| -> Result<Vec<(u32, String)>> {
            let (states, weights): (Vec<u32>, Vec<_>) =
                (0..).zip(&weights).filter(|(_, x)| !semiring.is_zero(x)).unzip();
            Ok(states.into_iter().zip(printed(semiring, &weights, budget)?).collect())
        };
        let mut transitions: Vec<_> = automaton.transitions().collect();
        transitions.sort_by_key(|(from, ..)| *from);
        let weights = printed(semiring, &transitions.iter().map(|(.., weight)| *weight).collect::<Vec<_>>(), budget)?;
        let edge = |((from, symbol, to, _), weight)| Edge { from: from as u32, symbol, to: to as u32, weight };
        let edges = transitions.into_iter().zip(weights).map(edge).collect();
        let (initial, finals) = (sparse(automaton.initial())?, sparse(automaton.finals())?);
        Ok(Graph { alphabet: self.alphabet().names().to_vec(), states: Vec::new(), initial, finals, edges })
    }

    fn oracle(&self, limits: Limits) -> Oracle {
        let (semiring, mut evaluator) = (self.0.semiring.clone(), Evaluator::new(self.1.clone()));
        Box::new(move |words, budget| {
            let weights = evaluator.weights(words, budget)?;
            // A digit holds less than 4 bits, so this refuses only what is surely too long, before it is printed.
            let sizes =
                weights.iter().map(|weight| semiring.bits(weight)).filter(|&bits| 1024 < bits && bits < u64::MAX);
            limits.digits((sizes.max().unwrap_or(0) / 4) as usize).map_err(|error| error.at("the result"))?;
            printed(&semiring, &weights.iter().collect::<Vec<_>>(), budget)
        })
    }

    fn difference(&self, other: &dyn Machine, shortest: bool, budget: Budget) -> Result<Option<Word>> {
        let other =
            (other as &dyn Any).downcast_ref::<Self>().ok_or_else(|| Code::Internal.because("unlike semirings"))?;
        self.0.compare([&self.1, &other.1], shortest, budget)
    }

    fn minimize(&self, budget: Budget) -> Result<Arc<dyn Machine>> {
        Ok(Arc::new(Self(self.0.clone(), Arc::new(self.0.minimize(&self.1, budget)?))))
    }
}

impl Model {
    pub fn new(document: Document, budget: Budget) -> Result<Self> {
        let Document { kind, graph } = document;
        Ok(Self { machine: kind.operations().compile(&graph, budget)?, kind, names: Some(graph.states.into()) })
    }

    pub(super) fn typed<S: Semiring>(kind: Kind, algebra: Algebra<S>, automaton: Arc<Automaton<S>>) -> Self {
        Self { kind, names: None, machine: Arc::new(Typed(algebra, automaton)) }
    }

    pub fn alphabet(&self) -> &Alphabet {
        self.machine.alphabet()
    }

    pub fn states(&self) -> usize {
        self.machine.states()
    }

    /// With parallel transitions added up, and no zeros. Its edges are in order of their source.
    pub fn document(&self, budget: Budget) -> Result<Document> {
        let numbered = || (0..self.states()).map(|state| format!("q{state}")).collect();
        let graph =
            Graph { states: self.names.as_deref().map_or_else(numbered, <[_]>::to_vec), ..self.machine.graph(budget)? };
        // On its way to a natural automaton, `fast` has hypotheses with negative weights.
        let signed = self.kind.name() == "natural" && graph.weights().any(|weight| weight.starts_with('-'));
        Ok(Document { kind: if signed { Kind::named("integer")? } else { self.kind.clone() }, graph })
    }

    pub fn oracle(&self, limits: Limits) -> Oracle {
        self.machine.oracle(limits)
    }

    pub fn minimize(&self, budget: Budget) -> Result<Self> {
        Ok(Self { kind: self.kind.clone(), names: None, machine: self.machine.minimize(budget)? })
    }

    /// What it means when two models of this kind show no difference.
    pub fn guarantee(&self) -> Guarantee {
        if self.kind.promises().exact_equivalence { Guarantee::Exact } else { Guarantee::Tested }
    }

    /// Some word on which a hypothesis about `target` is wrong.
    pub fn mistake(&self, target: &Self, budget: Budget) -> Result<Option<Word>> {
        self.machine.difference(target.machine.as_ref(), false, budget)
    }

    /// A shortest word, in this model's alphabet, on which the two differ.
    pub fn difference(&self, other: &Self, limits: Limits, budget: Budget) -> Result<Option<Difference>> {
        let kind = match [self.kind.name(), other.kind.name()] {
            ["natural", "integer"] => &other.kind,
            ["integer", "natural"] => &self.kind,
            [left, right] if left == right && self.kind.spec().tables == other.kind.spec().tables => &self.kind,
            [left, right] => {
                return Err(Code::InvalidSemiring.because(format!("the semirings differ: {left} and {right}")));
            }
        };
        let [left, right] = [self.recast(kind, self.alphabet(), budget)?, other.recast(kind, self.alphabet(), budget)?];
        let Some(word) = right.machine.difference(left.machine.as_ref(), true, budget)? else { return Ok(None) };
        let weigh =
            |model: &Self| model.oracle(limits)(std::slice::from_ref(&word), budget).map(|weights| weights.concat());
        Ok(Some(Difference { weights: [weigh(&left)?, weigh(&right)?], word }))
    }

    /// The same weights read in `kind`, and the same symbols in the order of `alphabet`.
    pub fn recast(&self, kind: &Kind, alphabet: &Alphabet, budget: Budget) -> Result<Self> {
        if kind.spec() == self.kind.spec() && alphabet == self.alphabet() {
            return Ok(self.clone());
        }
        let places = alphabet.word(self.alphabet().names()).map_err(|error| error.at("the alphabets differ"))?;
        if let Some(missing) = alphabet.names().iter().find(|name| self.alphabet().symbol(name).is_err()) {
            return Err(Code::InvalidRequest.because(format!("the alphabets differ: only one has {}", quote(missing))));
        }
        let mut graph = self.document(budget)?.graph;
        graph.edges.iter_mut().for_each(|edge| edge.symbol = places[edge.symbol as usize]);
        graph.alphabet = alphabet.names().to_vec();
        Self::new(Document { kind: kind.clone(), graph }, budget)
    }
}
