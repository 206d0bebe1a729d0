//! A long chain of states, read as a counter with a limit.

use crate::algebra::semiring::Semiring;
use crate::model::machine::{Machine, MachineKind};
use crate::model::weighted::Combine;
use crate::model::word::{LONGEST_CYCLE, Symbol, Word, longest_run, shortest_access};
use crate::model::{Model, Structure};

/// The states of a shorter chain can be read one by one.
const FEWEST_REPEATS: usize = 24;
/// The words that reach the states of a larger machine would take too much memory.
const MOST_STATES: usize = 20_000;

/// After the word `before`, each repeat of `factor` is counted up to the `limit`. All further repeats act alike.
#[non_exhaustive]
pub struct Counter {
    /// It may be empty.
    pub before: Word,
    /// What is counted.
    pub factor: Word,
    /// The most repeats that are counted.
    pub limit: usize,
    /// The machine that has the chain. It is the model, or is equal to it, or is the one inside it.
    pub(crate) machine: Machine,
    /// For the machine inside a model.
    pub(crate) combine: Option<Combine>,
    /// The states on the way from the start to the end of the chain, and then the others.
    pub(crate) states: Vec<usize>,
}

impl Counter {
    /// `inner` is the machine inside `model`, if one has been found.
    pub(super) fn of(model: &Model, inner: Option<(&Model, Combine)>) -> Option<Self> {
        if !(FEWEST_REPEATS..=MOST_STATES).contains(&inner.map_or(0, |(inner, _)| inner.states()).max(model.states())) {
            return None;
        }
        match model.as_machine().cloned().or_else(|| as_moore(model)) {
            Some(machine) => Self::in_machine(machine, None),
            None => Self::in_machine(inner?.0.as_machine()?.clone(), Some(inner?.1)),
        }
    }

    /// The chain is on the way to the state that is furthest from the start.
    fn in_machine(machine: Machine, combine: Option<Combine>) -> Option<Self> {
        let furthest =
            shortest_access(vec![machine.start], &machine.moves()).into_iter().flatten().max_by_key(Vec::len)?;
        let run = longest_run(&furthest, LONGEST_CYCLE)?;
        let mut chain = vec![machine.run(machine.start, run.before())];
        while let Some(&last) = chain.last().filter(|&&last| machine.run(last, run.factor()) != last) {
            // It goes round, and so has no end.
            if chain.len() > machine.states {
                return None;
            }
            chain.push(machine.run(last, run.factor()));
        }
        let repeats = chain.len() - 1;
        if repeats < FEWEST_REPEATS {
            return None;
        }
        // A validator's last state is the one that refuses, and so lies behind the limit.
        let [third_last, second_last, last] = chain.last_chunk()?.map(|state| machine.state_label(state));
        let limit = repeats - usize::from(third_last == second_last && second_last != last);
        let states = in_order_along(&machine, &[run.before(), &run.factor().repeat(repeats)].concat());
        Some(Self { before: run.before().to_vec(), factor: run.factor().to_vec(), limit, machine, combine, states })
    }
}

/// The states that `path` passes, and then the others.
fn in_order_along(machine: &Machine, path: &[Symbol]) -> Vec<usize> {
    let mut passed = vec![machine.start];
    for &symbol in path {
        passed.push(machine.next(passed[passed.len() - 1], symbol));
    }
    let mut is_listed = vec![false; machine.states];
    let mut states = Vec::new();
    for state in passed.into_iter().chain(0..machine.states) {
        if !std::mem::replace(&mut is_listed[state], true) {
            states.push(state);
        }
    }
    states
}

/// A deterministic automaton whose transitions all have the weight one, with its final weights as outputs.
fn as_moore(model: &Model) -> Option<Machine> {
    let Structure::Weighted(algebra, automaton) = &model.structure else { return None };
    let semiring = &algebra.semiring;
    let initial = automaton.initial();
    let mut starts = (0..initial.len()).filter(|&state| !semiring.is_zero(&initial[state]));
    let start = starts.next().filter(|&start| initial[start] == semiring.one() && starts.next().is_none())?;
    let sink = automaton.states();
    let mut targets = vec![vec![sink; automaton.alphabet().len()]; sink + 1];
    for (from, symbol, to, weight) in automaton.transitions() {
        let earlier = std::mem::replace(&mut targets[from][symbol as usize], to);
        if earlier != sink || weight != semiring.one() {
            return None;
        }
    }
    let mut outputs: Vec<String> = automaton.finals().iter().map(|weight| semiring.print(weight)).collect();
    if targets[..sink].iter().flatten().any(|&target| target == sink) {
        outputs.push(semiring.print(&semiring.zero()));
    } else {
        targets.pop();
    }
    let machine = Machine::new(MachineKind::Moore, automaton.alphabet().clone(), &targets, &outputs).ok()?;
    Some(Machine { start, ..machine })
}
