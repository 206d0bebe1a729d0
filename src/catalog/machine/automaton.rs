//! A [`Machine`] whose answers are text, and its [`Graph`].
//!
//! In the graph, the start is the one initial state. A Mealy machine's outputs are the weights of the edges, and
//! any other machine's are the final weights.

use std::sync::Arc;

use super::text::join_outputs;
use crate::budget::Budget;
use crate::catalog::erased::{AnyAutomaton, Forms, Oracle, downcast};
use crate::catalog::graph::{Edge, Graph};
use crate::error::{Code, Error, Result, quote};
use crate::explain::{Meaning, machine_meanings};
use crate::limits::Limits;
use crate::model::machine::{Machine, MachineKind};
use crate::model::weighted::equivalence::Wanted;
use crate::model::word::{Alphabet, Names, Word};

/// The budget is checked before each answer of more bytes and symbols than this.
const LONG_ANSWER: usize = 1024;

pub(in crate::catalog) struct SharedMachine(pub Arc<Machine>);

/// Fails, and names the state, unless `graph` is deterministic and complete.
pub(super) fn assemble(kind: MachineKind, graph: &Graph, budget: Budget) -> Result<Machine> {
    let [(start, _)] = graph.initial[..] else {
        let detail = format!("a machine has one start state, and this has {}", graph.initial.len());
        return Err(Code::InvalidRequest.because(detail));
    };
    let edges = one_edge_each(graph, budget)?;
    let mut names = Names::default();
    let mut labels = Vec::new();
    if kind.is_mealy() {
        labels.extend(edges.iter().map(|edge| names.intern(&edge.weight)));
    } else {
        let mut outputs = vec![None; graph.states.len()];
        for (state, output) in &graph.finals {
            outputs[*state as usize] = Some(output);
        }
        for (state, output) in outputs.into_iter().enumerate() {
            labels.push(names.intern(output.ok_or_else(|| faulty(graph, state, "has no output".into()))?));
        }
    }
    let targets = edges.iter().map(|edge| edge.to).collect();
    let alphabet = Alphabet::new(&graph.alphabet)?;
    Ok(Machine { kind, alphabet, states: graph.states.len(), start: start as usize, targets, labels, names })
}

/// The edge of each state and symbol, in order. One that is merely listed twice counts once.
fn one_edge_each<'a>(graph: &'a Graph, budget: Budget) -> Result<Vec<&'a Edge>> {
    let mut edges: Vec<&Edge> = graph.edges.iter().collect();
    edges.sort_by_key(|edge| (edge.from, edge.symbol));
    edges.dedup();
    let mut found = edges.iter().map(|edge| (edge.from as usize, edge.symbol as usize)).peekable();
    for state in 0..graph.states.len() {
        budget.tick(state)?;
        for (symbol, name) in graph.alphabet.iter().enumerate() {
            if found.next() != Some((state, symbol)) {
                let fault = format!("has no transition for {}; a machine needs one for every symbol", quote(name));
                return Err(faulty(graph, state, fault));
            }
            if found.peek() == Some(&(state, symbol)) {
                let fault = format!("has two different transitions for {}; a machine is deterministic", quote(name));
                return Err(faulty(graph, state, fault));
            }
        }
    }
    Ok(edges)
}

fn faulty(graph: &Graph, state: usize, fault: String) -> Error {
    Code::InvalidRequest.because(format!("the state {} {fault}", quote(&graph.states[state])))
}

impl AnyAutomaton for SharedMachine {
    fn alphabet(&self) -> &Alphabet {
        &self.0.alphabet
    }

    fn states(&self) -> usize {
        self.0.states
    }

    fn graph(&self, budget: Budget) -> Result<Graph> {
        let machine = &self.0;
        let mut graph = Graph { alphabet: machine.alphabet.names().to_vec(), ..Graph::default() };
        graph.initial.push((machine.start as u32, String::new()));
        for state in 0..machine.states {
            budget.tick(state)?;
            if let Some(label) = machine.state_label(state) {
                graph.finals.push((state as u32, machine.names.name(label).into()));
            }
            for symbol in machine.alphabet.symbols() {
                let (to, output) = machine.step(state, symbol);
                let weight = if machine.kind.is_mealy() { output.into() } else { String::new() };
                graph.edges.push(Edge { from: state as u32, symbol, to: to as u32, weight });
            }
        }
        Ok(graph)
    }

    fn oracle(&self, limits: Limits) -> Oracle {
        let machine = self.0.clone();
        Box::new(move |words, budget| {
            let mut answers = Vec::with_capacity(words.len());
            for word in words {
                let outputs = machine.answer(word);
                // A short request can name a long output very many times.
                let bytes = outputs.iter().map(|output| output.len()).sum();
                limits.body(bytes).map_err(|error| error.at("the outputs of one word"))?;
                if bytes + word.len() > LONG_ANSWER {
                    budget.check()?
                } else {
                    budget.tick(answers.len())?
                }
                answers.push(join_outputs(machine.kind, &outputs));
            }
            Ok(answers)
        })
    }

    fn difference(&self, other: &dyn AnyAutomaton, _: Wanted, budget: Budget) -> Result<Option<Word>> {
        self.0.difference(&downcast::<Self>(other)?.0, budget)
    }

    fn forms(&self, budget: Budget) -> Result<Forms> {
        let minimal = self.minimize(budget)?;
        Ok(Forms { simplest: (minimal.states() < self.states()).then_some(minimal), inside: None, recurrence: None })
    }

    fn meanings(&self, budget: Budget) -> Result<Vec<Meaning>> {
        machine_meanings(&self.0, budget)
    }

    fn minimize(&self, budget: Budget) -> Result<Arc<dyn AnyAutomaton>> {
        Ok(Arc::new(Self(self.0.minimize(budget)?.into())))
    }
}
