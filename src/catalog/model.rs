//! An automaton of any kind.

use std::sync::Arc;

use super::document::Document;
use super::erased::{AnyAutomaton, Oracle};
use super::graph::{Edge, Graph};
use super::kind::ModelKind;
use crate::budget::Budget;
use crate::error::{Code, Result, quote};
use crate::learn::Guarantee;
use crate::limits::Limits;
use crate::model::machine::MachineKind;
use crate::model::weighted::equivalence::Wanted;
use crate::model::word::{Alphabet, Word};

#[derive(Clone)]
pub(crate) struct Model {
    pub kind: ModelKind,
    /// Without them, the states are q0, q1 and so on.
    names: Option<Arc<[String]>>,
    automaton: Arc<dyn AnyAutomaton>,
}

/// A word on which two models differ, and what each answers.
pub(crate) struct Difference {
    pub word: Word,
    pub answer: String,
    pub other_answer: String,
}

impl Model {
    pub fn new(document: Document, budget: Budget) -> Result<Self> {
        let Document { kind, graph } = document;
        Ok(Self { automaton: kind.erased().compile(&graph, budget)?, kind, names: Some(graph.states.into()) })
    }

    /// For a document that its owner keeps.
    pub fn of(Document { kind, graph }: &Document, budget: Budget) -> Result<Self> {
        let automaton = kind.erased().compile(graph, budget)?;
        Ok(Self { automaton, kind: kind.clone(), names: Some(graph.states.as_slice().into()) })
    }

    pub(super) fn unnamed(kind: ModelKind, automaton: Arc<dyn AnyAutomaton>) -> Self {
        Self { kind, names: None, automaton }
    }

    pub(super) fn erased(&self) -> &dyn AnyAutomaton {
        self.automaton.as_ref()
    }

    pub fn alphabet(&self) -> &Alphabet {
        self.automaton.alphabet()
    }

    pub fn states(&self) -> usize {
        self.automaton.states()
    }

    /// With parallel transitions added up, and no zeros. Its edges are in order of their source.
    pub fn document(&self, budget: Budget) -> Result<Document> {
        let numbered = || (0..self.states()).map(|state| format!("q{state}")).collect();
        let graph = Graph {
            states: self.names.as_deref().map_or_else(numbered, <[_]>::to_vec),
            ..self.automaton.graph(budget)?
        };
        // On its way to a natural automaton, `fast` has hypotheses with negative weights.
        let signed = self.kind.name() == "natural" && graph.weights().any(|weight| weight.starts_with('-'));
        Ok(Document { kind: if signed { ModelKind::named("integer")? } else { self.kind.clone() }, graph })
    }

    pub fn oracle(&self, limits: Limits) -> Oracle {
        self.automaton.oracle(limits)
    }

    pub fn minimize(&self, budget: Budget) -> Result<Self> {
        Ok(Self::unnamed(self.kind.clone(), self.automaton.minimize(budget)?))
    }

    /// What it means when two models of this kind show no difference.
    pub fn guarantee(&self) -> Guarantee {
        if self.kind.promises().exact_equivalence { Guarantee::Exact } else { Guarantee::Tested }
    }

    /// Fails if [`difference`](Self::difference) can miss one.
    pub fn check_exact(&self) -> Result<()> {
        if self.guarantee() == Guarantee::Exact {
            return Ok(());
        }
        let why = if self.kind.is_tropical() { "it is undecidable there" } else { "floats are rounded" };
        Err(Code::Unsupported.because(format!("exact equivalence is not possible over {}: {why}", self.kind.name())))
    }

    /// Some word on which a hypothesis about `target` is wrong.
    pub fn mistake(&self, target: &Self, budget: Budget) -> Result<Option<Word>> {
        self.automaton.difference(target.automaton.as_ref(), Wanted::Any, budget)
    }

    /// A shortest word, in this model's alphabet, on which the two differ.
    pub fn difference(&self, other: &Self, limits: Limits, budget: Budget) -> Result<Option<Difference>> {
        let kind = match [self.kind.name(), other.kind.name()] {
            ["natural", "integer"] => &other.kind,
            ["dfa", "moore"] => &other.kind,
            ["integer", "natural"] | ["moore", "dfa"] => &self.kind,
            [left, right] if left == right && self.kind.written().tables == other.kind.written().tables => &self.kind,
            [left, right] => {
                let what = if self.kind.model() == other.kind.model() { "semirings" } else { "models" };
                return Err(Code::InvalidSemiring.because(format!("the {what} differ: {left} and {right}")));
            }
        };
        let left = self.recast(kind, self.alphabet(), budget)?;
        let right = other.recast(kind, self.alphabet(), budget)?;
        let Some(word) = right.automaton.difference(left.automaton.as_ref(), Wanted::Shortest, budget)? else {
            return Ok(None);
        };
        let weigh =
            |model: &Self| model.oracle(limits)(std::slice::from_ref(&word), budget).map(|weights| weights.concat());
        Ok(Some(Difference { answer: weigh(&left)?, other_answer: weigh(&right)?, word }))
    }

    /// The same weights read in `kind`, and the same symbols in the order of `alphabet`.
    pub fn recast(&self, kind: &ModelKind, alphabet: &Alphabet, budget: Budget) -> Result<Self> {
        if kind.written() == self.kind.written() && alphabet == self.alphabet() {
            return Ok(self.clone());
        }
        alphabet.word(self.alphabet().names()).map_err(|error| error.at("the alphabets differ"))?;
        if let Some(missing) = alphabet.names().iter().find(|name| !self.alphabet().has(name)) {
            return Err(Code::InvalidRequest.because(format!("the alphabets differ: only one has {}", quote(missing))));
        }
        self.restricted(kind, alphabet, budget)
    }

    /// The same weights read in `kind`, on the words over `alphabet`, whose symbols it must all have.
    pub fn restricted(&self, kind: &ModelKind, alphabet: &Alphabet, budget: Budget) -> Result<Self> {
        let mut graph = self.document(budget)?.graph;
        let renamed = |edge: Edge| Some(Edge { symbol: alphabet.find(self.alphabet().name(edge.symbol))?, ..edge });
        graph.edges = graph.edges.into_iter().filter_map(renamed).collect();
        graph.alphabet = alphabet.names().to_vec();
        Self::new(Document { kind: kind.clone(), graph }, budget)
    }

    /// What of it can steer a learner of this `kind` and `alphabet`.
    pub fn as_reference(&self, kind: &ModelKind, alphabet: &Alphabet, budget: Budget) -> Result<Self> {
        if kind.written().is_auto() {
            let detail = format!(
                "give the semiring or the model, such as its own, {}; \"auto\" takes no reference",
                self.kind.name()
            );
            return Err(Code::InvalidRequest.because(detail));
        }
        let shape = |kind: &ModelKind| kind.machine().map(MachineKind::is_mealy);
        if shape(&self.kind) != shape(kind) {
            let detail =
                format!("its model is {}, and the session's is {}", self.kind.model().name(), kind.model().name());
            return Err(Code::InvalidRequest.because(detail));
        }
        self.alphabet().shared_with(alphabet)?;
        let kind = if kind.machine().is_some() { &self.kind } else { kind };
        self.recast(kind, self.alphabet(), budget)
    }
}
