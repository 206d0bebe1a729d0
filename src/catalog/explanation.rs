//! What can be said about a model of any kind, with its weights as text.

use super::document::Document;
use super::erased::Forms;
use super::graph::Graph;
use super::kind::ModelKind;
use super::machine::SharedMachine;
use super::model::Model;
use super::model_name::ModelType;
use crate::algebra::semiring::{Rational, Semiring};
use crate::budget::Budget;
use crate::error::Result;
use crate::explain::{Acceptor, ClosedForm, Combine, Meaning, Recurrence, closed_form, regular_expression};
use crate::model::machine::Machine;

/// The states of a larger model are given no meaning.
const MOST_STATES: usize = 150;

pub(crate) struct Explanation {
    /// The model itself, in its simplest basis.
    pub simplest: Document,
    pub machine: Option<InnerMachine>,
    pub recurrence: Option<Recurrence<String>>,
    pub closed_form: Option<ClosedForm>,
    pub regex: Option<Regex>,
}

/// A Mealy machine whose outputs, joined to `initial`, give the weight.
pub(crate) struct InnerMachine {
    /// In ordinary arithmetic, so that costs are a sum.
    pub combine: Combine,
    pub initial: String,
    pub model: Model,
}

pub(crate) struct Regex {
    pub text: String,
    /// Whether it matches each word in one way, so that a matcher which backtracks stays fast.
    pub is_unambiguous: bool,
}

impl Model {
    pub fn explain(&self, budget: Budget) -> Result<Explanation> {
        let Forms { simplest, inside, recurrence } = self.erased().forms(budget)?;
        let simplest = simplest.map_or_else(|| self.clone(), |automaton| Self::unnamed(self.kind.clone(), automaton));
        let simplest = simplest.document(budget)?;
        let regex = self.regex(
            &simplest.graph,
            inside.as_ref().map(|(_, initial, machine)| (initial.as_str(), machine)),
            budget,
        )?;
        let mealy = ModelKind::named("mealy")?;
        let machine = inside.map(|(combine, initial, machine)| InnerMachine {
            combine: if combine == Combine::Product && self.kind.is_tropical() { Combine::Sum } else { combine },
            initial,
            model: Self::unnamed(mealy, std::sync::Arc::new(SharedMachine(machine.into()))),
        });
        let closed_form = match &recurrence {
            Some(recurrence) if ["integer", "natural", "rational"].contains(&self.kind.name()) => {
                solve(recurrence, budget)?
            }
            _ => None,
        };
        Ok(Explanation { simplest, machine, recurrence, closed_form, regex })
    }

    /// One for each state; or none, if there are very many.
    pub fn meanings(&self, budget: Budget) -> Result<Vec<Meaning>> {
        if self.states() > MOST_STATES { Ok(Vec::new()) } else { self.erased().meanings(budget) }
    }

    /// From the automaton as it is, or from the deterministic machine inside it, whichever is shorter.
    fn regex(&self, graph: &Graph, inside: Option<(&str, &Machine)>, budget: Budget) -> Result<Option<Regex>> {
        let is_dfa = self.kind.model() == ModelType::Dfa;
        if !is_dfa && self.kind.name() != "boolean" {
            return Ok(None);
        }
        let deterministic = inside.map(|(initial, machine)| (last_output_acceptor(initial, machine), true));
        let mut found = Vec::new();
        for (acceptor, is_unambiguous) in deterministic.into_iter().chain([(acceptor(graph), is_dfa)]) {
            let text = regular_expression(&acceptor, self.alphabet(), budget)?;
            found.extend(text.map(|text| Regex { text, is_unambiguous }));
        }
        Ok(found.into_iter().min_by_key(|regex| regex.text.len()))
    }
}

fn solve(recurrence: &Recurrence<String>, budget: Budget) -> Result<Option<ClosedForm>> {
    let numbers = |texts: &[String]| texts.iter().map(|text| Rational.parse(text)).collect::<Result<Vec<_>>>();
    closed_form(
        &Recurrence { coefficients: numbers(&recurrence.coefficients)?, initial: numbers(&recurrence.initial)? },
        budget,
    )
}

fn acceptor(graph: &Graph) -> Acceptor {
    Acceptor {
        states: graph.states.len(),
        starts: graph.initial.iter().map(|(state, _)| *state as usize).collect(),
        finals: graph.finals.iter().filter(|(_, weight)| weight == "1").map(|(state, _)| *state as usize).collect(),
        moves: graph.edges.iter().map(|edge| (edge.from as usize, edge.symbol, edge.to as usize)).collect(),
    }
}

/// Its states are the machine's, each with the output that has led to it.
fn last_output_acceptor(initial: &str, machine: &Machine) -> Acceptor {
    let mut pairs = vec![(machine.start(), initial)];
    let mut acceptor = Acceptor { starts: vec![0], ..Acceptor::default() };
    while let Some(&(state, output)) = pairs.get(acceptor.states) {
        for symbol in machine.alphabet().symbols() {
            let next = machine.step(state, symbol);
            let target = pairs.iter().position(|pair| *pair == next).unwrap_or(pairs.len());
            if target == pairs.len() {
                pairs.push(next);
            }
            acceptor.moves.push((acceptor.states, symbol, target));
        }
        acceptor.finals.extend((output == "1").then_some(acceptor.states));
        acceptor.states += 1;
    }
    acceptor
}
