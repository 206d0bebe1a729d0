//! Builds an automaton or a machine from a [`Graph`].

use std::sync::Arc;

use super::answer::Answer;
use super::graph::{EPSILON_SYMBOL, Edge, Graph};
use super::weighted::{AnyAlgebra, AnyAutomaton, Automaton, WideAutomaton};
use crate::algebra::any::AnyWeight;
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::{Code, Error, Result, quote};
use crate::limits::Limits;
use crate::model::machine::{Machine, MachineKind};
use crate::model::word::{Alphabet, Names};

/// Parallel transitions add up, and ε-transitions are removed.
pub(super) fn assemble_automaton(
    algebra: &AnyAlgebra,
    graph: Graph<Answer>,
    budget: Budget,
) -> Result<Arc<dyn AnyAutomaton>> {
    let semiring = &algebra.semiring;
    let dense = |entries: &[(u32, Answer)]| -> Result<Vec<AnyWeight>> {
        let mut weights = vec![semiring.zero(); graph.states.len()];
        for (state, weight) in entries {
            budget.check()?;
            weights[*state as usize] = semiring.add(&weights[*state as usize], weight.typed());
        }
        Ok(weights)
    };
    let initial = dense(&graph.initial)?;
    let finals = dense(&graph.finals)?;
    let transition = |edge: &Edge<Answer>| {
        (edge.from as usize, edge.symbol, edge.to as usize, edge.weight.typed::<AnyWeight>().clone())
    };
    let epsilon = graph.edges.iter().filter(|edge| edge.symbol == EPSILON_SYMBOL).map(transition);
    let epsilon: Vec<_> = epsilon.map(|(from, _, to, weight)| (from, to, weight)).collect();
    let others = graph.edges.into_iter().filter(|edge| edge.symbol != EPSILON_SYMBOL).map(|edge| transition(&edge));
    let mut automaton = Automaton::assemble(semiring.clone(), Alphabet::new(&graph.alphabet)?, initial, others, finals);
    if !epsilon.is_empty() {
        automaton = automaton.absorbing(&epsilon, algebra.series.as_ref(), budget)?;
    }
    Ok(algebra.adopt(Arc::new(automaton)))
}

/// As [`assemble_automaton`], for a `graph` whose final weights have this `width`.
pub(super) fn assemble_wide(
    algebra: &Arc<AnyAlgebra>,
    width: usize,
    mut graph: Graph<Answer>,
    budget: Budget,
) -> Result<WideAutomaton> {
    if graph.edges.iter().any(|edge| edge.symbol == EPSILON_SYMBOL) {
        return Err(Code::Unsupported.because("an automaton with several numbers cannot have ε-transitions"));
    }
    let semiring = &algebra.semiring;
    Limits::DEFAULT.computation_memory().check("the automaton", width * graph.states.len() * size_of::<AnyWeight>())?;
    let mut finals = vec![vec![semiring.zero(); graph.states.len()]; width];
    for (state, answer) in std::mem::take(&mut graph.finals) {
        budget.check()?;
        for (vector, number) in finals.iter_mut().zip(answer.numbers()) {
            vector[state as usize] = semiring.add(&vector[state as usize], number);
        }
    }
    graph.finals = (0..).zip(finals[0].iter().cloned().map(Answer::weight)).collect();
    Ok(WideAutomaton { algebra: algebra.clone(), automaton: assemble_automaton(algebra, graph, budget)?, finals })
}

/// Fails, and names the state, unless `graph` is deterministic and complete.
pub(super) fn assemble_machine(kind: MachineKind, graph: &Graph<Answer>, budget: Budget) -> Result<Machine> {
    let [(start, _)] = graph.initial[..] else {
        let detail = format!("a machine has one start state, and this has {}", graph.initial.len());
        return Err(Code::InvalidRequest.because(detail));
    };
    let edges = one_edge_each(graph, budget)?;
    let mut names = Names::default();
    let mut labels = Vec::new();
    if kind.is_mealy() {
        labels.extend(edges.iter().map(|edge| names.intern(edge.weight.as_text().unwrap_or_default())));
    } else {
        let mut outputs = vec![None; graph.states.len()];
        for (state, output) in &graph.finals {
            outputs[*state as usize] = output.as_text();
        }
        for (state, output) in outputs.into_iter().enumerate() {
            labels.push(names.intern(output.ok_or_else(|| faulty(graph, state, "has no output".into()))?));
        }
    }
    let targets = edges.iter().map(|edge| edge.to).collect();
    let alphabet = Alphabet::new(&graph.alphabet)?;
    let shares = graph.shares.clone();
    Ok(Machine {
        kind,
        alphabet,
        states: graph.states.len(),
        start: start as usize,
        targets,
        labels,
        names,
        shares,
        seen: graph.seen.clone(),
    })
}

/// The edge of each state and symbol, in order. One that is merely listed twice counts once.
fn one_edge_each<'a>(graph: &'a Graph<Answer>, budget: Budget) -> Result<Vec<&'a Edge<Answer>>> {
    let mut edges: Vec<&Edge<Answer>> = graph.edges.iter().collect();
    edges.sort_by_cached_key(|edge| (edge.from, edge.symbol));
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

fn faulty(graph: &Graph<Answer>, state: usize, fault: String) -> Error {
    Code::InvalidRequest.because(format!("the state {} {fault}", quote(&graph.states[state])))
}
