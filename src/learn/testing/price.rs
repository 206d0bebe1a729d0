//! How many tests a hypothesis gets at each effort, if the user names no number.
//!
//! A suite ends at the first difference, so a wrong hypothesis costs only what it takes to refute it. The numbers here
//! are the price of the last one.

use super::graph::StateGraph;
use crate::learn::options::Effort;

/// The states on the way to a limit are all alike, so this many of them count as one.
const CHAIN_STATES_A_STATE: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct Price {
    /// The tests of even the smallest hypothesis.
    pub fewest_tests: u64,
    /// A black box that has given only one answer so far surely has more to show.
    tests_if_constant: u64,
    /// For each state: tests for each class of symbols, and for each symbol.
    tests_a_class: u64,
    tests_a_symbol: u64,
    /// Where the states are no finite graph, a difference shows on most words, and far fewer tests a class will do.
    tests_a_class_with_gaps: u64,
    /// The shortest words may take this percentage of the tests.
    pub(super) shortest_percent: u64,
    /// A checksum over a large alphabet gets this percentage of its usual tests.
    pub(super) checksum_percent: u64,
    /// For a Mealy machine: inputs and resets for each transition, and the fewest in all.
    steps_a_transition: u64,
    fewest_steps: u64,
    /// The most pumps that look for a limit.
    pub(super) long_pumps: u64,
    /// For a Mealy machine: their inputs for each transition. A small machine gets more, up to the second number of
    /// inputs for all its tests.
    pumped_steps_a_transition: u64,
    pub fewest_steps_with_pumps: u64,
}

const QUICK: Price = Price {
    fewest_tests: 64,
    tests_if_constant: 300,
    tests_a_class: 8,
    tests_a_symbol: 2,
    tests_a_class_with_gaps: 1,
    shortest_percent: 25,
    checksum_percent: 25,
    steps_a_transition: 60,
    fewest_steps: 600,
    long_pumps: 0,
    pumped_steps_a_transition: 0,
    fewest_steps_with_pumps: 600,
};

/// Enough for every key of five symbols out of three, and every factor of three letters.
const NORMAL: Price = Price {
    fewest_tests: 1300,
    tests_if_constant: 5000,
    tests_a_class: 100,
    tests_a_symbol: 12,
    tests_a_class_with_gaps: 12,
    shortest_percent: 62,
    checksum_percent: 100,
    steps_a_transition: 550,
    fewest_steps: 12_000,
    long_pumps: 64,
    pumped_steps_a_transition: 50,
    fewest_steps_with_pumps: 29_000,
};

/// Enough for every key of nine symbols out of three, and every factor of four letters and digits.
const THOROUGH: Price = Price {
    fewest_tests: 54_000,
    tests_if_constant: 54_000,
    tests_a_class: 400,
    tests_a_symbol: 48,
    tests_a_class_with_gaps: 48,
    shortest_percent: 62,
    checksum_percent: 800,
    steps_a_transition: 2200,
    fewest_steps: 200_000,
    long_pumps: 256,
    pumped_steps_a_transition: 800,
    fewest_steps_with_pumps: 300_000,
};

impl Price {
    pub fn of(effort: Effort) -> Self {
        match effort {
            Effort::Quick => QUICK,
            Effort::Normal => NORMAL,
            Effort::Thorough => THOROUGH,
        }
    }

    /// `chain` of the graph's states lead up to a limit.
    pub(super) fn tests(self, graph: &StateGraph, chain: usize, is_constant: bool) -> u64 {
        let is_generic = graph.has_gaps() && !graph.has_sink();
        let a_class = if is_generic { self.tests_a_class_with_gaps } else { self.tests_a_class };
        let a_state = a_class * graph.classes.len() as u64 + self.tests_a_symbol * graph.symbols as u64;
        let chain = chain.min(graph.open.len());
        let states = graph.open.len() - chain + chain / CHAIN_STATES_A_STATE;
        let least = if is_constant { self.tests_if_constant } else { self.fewest_tests };
        least.max(a_state * states as u64)
    }

    /// The inputs and resets for a Mealy machine, without its long pumps.
    pub(super) fn steps(self, graph: &StateGraph) -> u64 {
        self.fewest_steps.max(self.steps_a_transition * graph.transitions())
    }

    /// The inputs for the long pumps of a Mealy machine.
    pub(super) fn pumped_steps(self, graph: &StateGraph) -> u64 {
        let spare = self.fewest_steps_with_pumps.saturating_sub(self.steps(graph));
        spare.max(self.pumped_steps_a_transition * graph.transitions())
    }
}
