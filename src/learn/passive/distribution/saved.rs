//! An automaton in training, as it is stored between two rounds.

use serde::{Deserialize, Serialize};

use super::estimate::Dependence;
use super::matrices::Matrices;
use super::smoothing::FEWEST_USES;
use super::training::Trained;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SavedRun {
    pub states: usize,
    pub dependence: Dependence,
    pub evidence: f64,
    /// The counts that matter, by their row and column.
    counts: Vec<(u32, u32, f32)>,
}

impl SavedRun {
    pub fn of(Trained { counts, dependence, evidence }: &Trained) -> Self {
        let used = counts.cells.iter().enumerate().filter(|(_, count)| **count >= FEWEST_USES);
        let entries = used.map(|(cell, &count)| ((cell / counts.width) as u32, (cell % counts.width) as u32, count));
        // A whole number comes back from JSON exactly as it was.
        Self { states: counts.states, dependence: *dependence, evidence: evidence.round(), counts: entries.collect() }
    }

    pub fn restored(&self, symbols: usize) -> Trained {
        Trained { counts: self.counts(symbols), dependence: self.dependence, evidence: self.evidence }
    }

    pub fn counts(&self, symbols: usize) -> Matrices {
        let mut counts = Matrices::zero(self.states, symbols);
        for &(row, column, count) in &self.counts {
            counts.cells[row as usize * counts.width + column as usize] = count;
        }
        counts
    }
}
