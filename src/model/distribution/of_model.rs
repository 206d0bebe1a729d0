//! Between a distribution and an ordinary automaton over `real`.

use super::automaton::{Distribution, RandomMove};
use crate::algebra::semiring::Real;
use crate::model::any_model::Model;
use crate::model::weighted::Automaton;

/// Weights that were rounded when they were written may miss a sum of one by this much.
const SLACK: f64 = 1e-4;
/// A fitted weight is known to fewer digits than these, and a file with more is only longer.
const DIGITS: usize = 8;

impl Model {
    /// `None` unless it is an automaton over `real` whose weights are probabilities.
    pub fn to_distribution(&self) -> Option<Distribution> {
        let automaton = self.as_automaton::<Real>().filter(|_| self.kind.is_simple())?;
        let mut moves = vec![Vec::new(); automaton.states()];
        for (from, symbol, to, &probability) in automaton.transitions() {
            moves[from].push(RandomMove { symbol, to: to as u32, probability });
        }
        let (initial, finals) = (automaton.initial(), automaton.finals());
        for (moves, &end) in moves.iter_mut().zip(&finals) {
            moves.sort_by_key(|step| (step.symbol, step.to));
            if !are_probabilities(moves.iter().map(|step| step.probability).chain([end])) {
                return None;
            }
        }
        let alphabet = self.alphabet().clone();
        are_probabilities(initial.iter().copied()).then_some(Distribution { alphabet, initial, finals, moves })
    }
}

fn are_probabilities(weights: impl Iterator<Item = f64> + Clone) -> bool {
    weights.clone().all(|weight| weight >= 0.0) && (weights.sum::<f64>() - 1.0).abs() <= SLACK
}

impl Distribution {
    pub(crate) fn to_model(&self) -> Model {
        let rounded = |weight: f64| format!("{weight:.0$e}", DIGITS - 1).parse().unwrap_or(weight);
        let mut transitions = Vec::new();
        for (from, moves) in self.moves.iter().enumerate() {
            transitions
                .extend(moves.iter().map(|step| (from, step.symbol, step.to as usize, rounded(step.probability))));
        }
        let [initial, finals] = [&self.initial, &self.finals].map(|ends| ends.iter().copied().map(rounded).collect());
        let automaton = Automaton::assemble(Real::default(), self.alphabet.clone(), initial, transitions, finals);
        Model::from_automaton(Real::default(), automaton)
    }
}
