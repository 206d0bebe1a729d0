//! Compares two models, whose kinds and alphabets may first have to be brought together.

use super::answer::Answer;
use super::any_model::{Model, Structure};
use super::graph::Edge;
use super::guarantee::Guarantee;
use super::kind::ModelKind;
use super::weighted::equivalence::Wanted;
use super::word::{Alphabet, Word};
use crate::budget::Budget;
use crate::error::{Code, Result, quote};

/// A word on which two models differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// In the alphabet of the first model.
    pub word: Word,
    /// What the first model gives it.
    pub answer: Answer,
    /// What the second gives it.
    pub other_answer: Answer,
}

impl Model {
    /// A shortest word on which the two differ, if one is found. Their symbols are matched by name.
    pub fn difference(&self, other: &Self, budget: Budget) -> Result<Option<Difference>> {
        let kind = match [self.kind.name(), other.kind.name()] {
            _ if self.kind.width() != other.kind.width() => {
                let detail = format!("the widths differ: {} and {}", self.kind.width(), other.kind.width());
                return Err(Code::InvalidRequest.because(detail));
            }
            ["natural", "integer"] | ["dfa", "moore"] => &other.kind,
            ["integer", "natural"] | ["moore", "dfa"] => &self.kind,
            _ if self.kind.has_weights_of(&other.kind) => &self.kind,
            [left, right] => {
                let what = if self.kind.machine() == other.kind.machine() { "semirings" } else { "models" };
                return Err(Code::InvalidSemiring.because(format!("the {what} differ: {left} and {right}")));
            }
        };
        let left = self.recast(kind, self.alphabet(), budget)?;
        let right = other.recast(kind, self.alphabet(), budget)?;
        let Some(word) = right.counterexample(&left, Wanted::Shortest, budget)? else { return Ok(None) };
        let answer = left.evaluate(word.clone(), budget)?;
        let other_answer = right.evaluate(word.clone(), budget)?;
        Ok(Some(Difference { word, answer, other_answer }))
    }

    /// What it means when [`difference`](Self::difference) finds nothing.
    pub fn guarantee(&self) -> Guarantee {
        if self.kind.promises().exact_equivalence { Guarantee::Exact } else { Guarantee::Tested }
    }

    /// A word on which it is wrong about `target`, which has the same kind and alphabet.
    pub(crate) fn counterexample(&self, target: &Self, wanted: Wanted, budget: Budget) -> Result<Option<Word>> {
        match (&self.structure, &target.structure) {
            _ if self.labels.is_some() || target.labels.is_some() => {
                self.difference_with_labels(target, wanted, budget)
            }
            (Structure::Wide(own), Structure::Wide(other)) => own.difference(other, wanted, budget),
            (Structure::Weighted(algebra, own), Structure::Weighted(_, other)) => {
                algebra.compare([&**own, &**other], wanted, budget)
            }
            (Structure::Machine(own), Structure::Machine(other)) => own.difference(other, budget),
            _ => Err(Code::Internal.because("unlike kinds of model")),
        }
    }

    /// The same weights read in `kind`, and the same symbols in the order of `alphabet`.
    pub(crate) fn recast(&self, kind: &ModelKind, alphabet: &Alphabet, budget: Budget) -> Result<Self> {
        alphabet.word(self.alphabet().names()).map_err(|error| error.at("the alphabets differ"))?;
        if let Some(missing) = alphabet.names().iter().find(|name| !self.alphabet().has(name)) {
            return Err(Code::InvalidRequest.because(format!("the alphabets differ: only one has {}", quote(missing))));
        }
        self.over(kind, alphabet, budget)
    }

    /// The same weights read in `kind`, on the symbols that it shares with `alphabet`. A weighted automaton gives zero
    /// to a word with any other symbol, and a machine must have them all.
    pub(crate) fn over(&self, kind: &ModelKind, alphabet: &Alphabet, budget: Budget) -> Result<Self> {
        let has_same_weights = kind.written() == self.kind.written() && kind.form.shape == self.kind.form.shape;
        if has_same_weights && alphabet == self.alphabet() {
            return Ok(self.clone());
        }
        let [scalar, of_finals] = [kind.scalar(), kind.of_finals()];
        let convert = |weight: &Answer| scalar.convert(weight, &self.kind);
        let mut graph = self.graph_without_edges();
        for (_, weight) in &mut graph.initial {
            *weight = convert(weight)?;
        }
        for (_, weight) in &mut graph.finals {
            *weight = of_finals.convert(weight, &self.kind)?;
        }
        for (step, edge) in self.edges().enumerate() {
            budget.tick(step)?;
            if let Some(symbol) = alphabet.find(self.alphabet().name(edge.symbol)) {
                graph.edges.push(Edge { symbol, weight: convert(&edge.weight)?, ..edge });
            }
        }
        graph.alphabet = alphabet.names().to_vec();
        // They are kept by the old places of the symbols.
        graph.seen.clear();
        let labels = self.labels().map(|labels| labels.over(alphabet).into());
        Ok(Self::from_graph(kind.clone(), graph, budget)?.with_labels(labels))
    }
}
