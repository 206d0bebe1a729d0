//! Drops the states that are on no path from an initial state to a final one.

use super::automaton::Automaton;
use crate::algebra::linear::Side;
use crate::algebra::semiring::Semiring;

impl<S: Semiring> Automaton<S> {
    pub(crate) fn trimmed(&self) -> Self {
        let forward = self.reachable(Side::Row);
        let backward = self.reachable(Side::Column);
        let kept: Vec<usize> = (0..self.states).filter(|&state| forward[state] && backward[state]).collect();
        if kept.len() == self.states {
            return self.clone();
        }
        let place = |state: usize| kept.binary_search(&state).ok();
        let of_kept = |weights: Vec<S::Weight>| kept.iter().map(|&state| weights[state].clone()).collect();
        let transitions =
            self.transitions().filter_map(|(from, symbol, to, x)| Some((place(from)?, symbol, place(to)?, x.clone())));
        let initial = of_kept(self.initial());
        Self::assemble(self.semiring.clone(), self.alphabet.clone(), initial, transitions, of_kept(self.finals()))
    }

    /// For each state, whether a path joins it to an initial state, or to a final one.
    fn reachable(&self, side: Side) -> Vec<bool> {
        let mut neighbours = vec![Vec::new(); self.states];
        for (from, _, to, _) in self.transitions() {
            match side {
                Side::Row => neighbours[from].push(to),
                Side::Column => neighbours[to].push(from),
            }
        }
        let mut is_reached = vec![false; self.states];
        let mut open: Vec<usize> = self.start(side).entries(&self.semiring).map(|(state, _)| state).collect();
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut is_reached[state], true) {
                open.append(&mut neighbours[state]);
            }
        }
        is_reached
    }
}
