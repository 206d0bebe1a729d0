//! An automaton in training, as it is stored between two rounds.

use serde::{Deserialize, Serialize};

use super::estimate::TargetChoice;
use super::training::Trained;
use crate::learn::passive::distribution::counting::SymbolMatrices;

/// A target that was chosen less often is not stored, and gets no transition.
pub(crate) const FEWEST_USES: f32 = 0.05;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct SavedRun {
    pub states: usize,
    pub choice: TargetChoice,
    pub evidence: f64,
    /// The counts that matter, by their row and column.
    counts: Vec<(u32, u32, f32)>,
}

impl SavedRun {
    pub fn of(Trained { counts, choice, evidence }: &Trained) -> Self {
        let used = counts.cells.iter().enumerate().filter(|(_, count)| **count >= FEWEST_USES);
        let entries = used.map(|(cell, &count)| ((cell / counts.width) as u32, (cell % counts.width) as u32, count));
        // A whole number comes back from JSON exactly as it was.
        Self { states: counts.states, choice: *choice, evidence: evidence.round(), counts: entries.collect() }
    }

    pub fn restored(&self, symbols: usize) -> Trained {
        Trained { counts: self.counts(symbols), choice: self.choice, evidence: self.evidence }
    }

    pub fn counts(&self, symbols: usize) -> SymbolMatrices {
        let mut counts = SymbolMatrices::zero(self.states, symbols);
        for &(row, column, count) in &self.counts {
            counts.cells[row as usize * counts.width + column as usize] = count;
        }
        counts
    }
}
