//! The regular expression of a model that accepts or rejects.

use super::regex::{Acceptor, regular_expression};
use crate::algebra::semiring::Boolean;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::machine::Machine;
use crate::model::{Answer, Model, ModelType};

/// A regular expression, which Python's `re` reads if the symbols are single characters.
#[non_exhaustive]
pub struct Regex {
    /// It must match the whole word.
    pub text: String,
    /// Whether it matches each word in one way, so that a matcher which backtracks stays fast.
    pub is_unambiguous: bool,
}

/// From the model as it is, or from the deterministic machine `inside` it, which comes with the weight of the empty word.
pub(super) fn shortest_regex(
    model: &Model,
    inside: Option<(&Answer, &Model)>,
    budget: Budget,
) -> Result<Option<Regex>> {
    let is_dfa = model.kind.model() == ModelType::Dfa;
    if !is_dfa && model.kind.semiring::<Boolean>().is_none() {
        return Ok(None);
    }
    let mut acceptors = Vec::new();
    if let Some((initial, machine)) = inside.and_then(|(initial, inner)| Some((initial, inner.as_machine()?))) {
        acceptors.push((last_output_acceptor(&model.kind.print(initial), machine), true));
    }
    acceptors.push((acceptor(model), is_dfa));
    let mut found = Vec::new();
    for (acceptor, is_unambiguous) in acceptors {
        let text = regular_expression(&acceptor, model.alphabet(), budget)?;
        found.extend(text.map(|text| Regex { text, is_unambiguous }));
    }
    Ok(found.into_iter().min_by_key(|regex| regex.text.len()))
}

fn acceptor(model: &Model) -> Acceptor {
    let graph = model.graph_without_edges();
    let finals = graph.finals.iter().filter(|(_, weight)| weight.as_text() != Some("0"));
    let mut moves: Vec<_> = model.edges().map(|edge| (edge.from as usize, edge.symbol, edge.to as usize)).collect();
    moves.sort_unstable();
    Acceptor {
        states: model.states(),
        starts: graph.initial.iter().map(|(state, _)| *state as usize).collect(),
        finals: finals.map(|(state, _)| *state as usize).collect(),
        moves,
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
