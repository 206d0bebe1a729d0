//! An automaton of any kind.

use std::sync::Arc;

use super::document::Document;
use super::erased::{AnyAutomaton, Oracle};
use super::graph::Graph;
use super::kind::Kind;
use crate::automaton::equivalence::Wanted;
use crate::budget::Budget;
use crate::error::{Code, Result, quote};
use crate::learner::Guarantee;
use crate::limits::Limits;
use crate::word::{Alphabet, Word};

#[derive(Clone)]
pub(crate) struct Model {
    pub kind: Kind,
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

    pub(super) fn unnamed(kind: Kind, automaton: Arc<dyn AnyAutomaton>) -> Self {
        Self { kind, names: None, automaton }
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
        Ok(Document { kind: if signed { Kind::named("integer")? } else { self.kind.clone() }, graph })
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
            ["integer", "natural"] => &self.kind,
            [left, right] if left == right && self.kind.spec().tables == other.kind.spec().tables => &self.kind,
            [left, right] => {
                return Err(Code::InvalidSemiring.because(format!("the semirings differ: {left} and {right}")));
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
    pub fn recast(&self, kind: &Kind, alphabet: &Alphabet, budget: Budget) -> Result<Self> {
        if kind.spec() == self.kind.spec() && alphabet == self.alphabet() {
            return Ok(self.clone());
        }
        let places = alphabet.word(self.alphabet().names()).map_err(|error| error.at("the alphabets differ"))?;
        if let Some(missing) = alphabet.names().iter().find(|name| self.alphabet().symbol(name).is_err()) {
            return Err(Code::InvalidRequest.because(format!("the alphabets differ: only one has {}", quote(missing))));
        }
        let mut graph = self.document(budget)?.graph;
        for edge in graph.edges.iter_mut() {
            edge.symbol = places[edge.symbol as usize];
        }
        graph.alphabet = alphabet.names().to_vec();
        Self::new(Document { kind: kind.clone(), graph }, budget)
    }
}
