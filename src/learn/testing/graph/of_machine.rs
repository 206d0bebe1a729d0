//! Shows a machine to the tester.

use super::coverage::{Coverage, TransitionPair};
use super::state_graph::{Accumulation, GraphState, Move, StateGraph};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::machine::{Machine, ObservationTree};
use crate::model::word::{ROOT, Word};

/// The graph of `machine`, whose states the `prefixes` reach.
pub(crate) fn machine_graph(
    machine: &Machine,
    prefixes: &[Word],
    seen: &ObservationTree,
    budget: Budget,
) -> Result<StateGraph> {
    let mut states = Vec::with_capacity(machine.states);
    for (state, (access, identifiers)) in prefixes.iter().zip(machine.identifiers(budget)?).enumerate() {
        states.push(GraphState { access: access.clone(), moves: moves(machine, state), identifiers });
    }
    let outputs = if machine.kind.is_mealy() { Accumulation::Each } else { Accumulation::Multiply };
    let mut graph = StateGraph::new(machine.alphabet.len(), outputs, states, (0..machine.states).rev().collect());
    if machine.kind.is_mealy() {
        graph.coverage = coverage(machine, seen, budget)?;
    }
    Ok(graph)
}

/// The symbols, grouped by their target and their output.
fn moves(machine: &Machine, state: usize) -> Vec<Move> {
    let mut moves: Vec<Move> = Vec::new();
    let mut places = hashbrown::HashMap::new();
    for symbol in machine.alphabet.symbols() {
        let target = machine.next(state, symbol);
        let place = *places.entry((target, machine.step_label(state, symbol))).or_insert(moves.len());
        if place == moves.len() {
            moves.push(Move { symbols: Vec::new(), target: Some(target) });
        }
        moves[place].symbols.push(symbol);
    }
    moves
}

fn coverage(machine: &Machine, seen: &ObservationTree, budget: Budget) -> Result<Coverage> {
    let mut coverage = Coverage::default();
    let mut pending = vec![(ROOT, machine.start)];
    for step in 0.. {
        budget.tick(step)?;
        let Some((node, state)) = pending.pop() else { break };
        for &(symbol, child) in seen.tree.children(node) {
            for &(next, _) in seen.tree.children(child) {
                coverage.add(TransitionPair { state, symbol, next });
            }
            pending.push((child, machine.next(state, symbol)));
        }
    }
    Ok(coverage)
}
