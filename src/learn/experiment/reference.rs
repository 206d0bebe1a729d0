//! A model that is thought to be close to the target, as a source of counterexamples.
//!
//! The reference has a table of its own, and a hypothesis that lacks one of its states differs from it on some
//! cell. Those cells are asked. Only the answers count, so a reference that is wrong costs questions and no more.

use super::event::Basis;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::Word;
use crate::model::{Facts, Model, Oracle};

/// This many cells are asked at once. One that refutes the hypothesis is enough, and the others are cells later.
const DOUBTS_AT_ONCE: usize = 2;

pub(crate) struct Reference {
    model: Model,
    oracle: Oracle,
    basis: Basis,
}

impl Reference {
    /// The rows and columns of `basis` are those of a table of `model`.
    pub fn new(model: Model, basis: Basis) -> Self {
        Self { oracle: model.oracle(), model, basis }
    }

    /// The first few cells that are not among the `facts`, and on which the `hypothesis` differs from the reference.
    pub fn doubts(&mut self, hypothesis: &mut Oracle, facts: &Facts, budget: Budget) -> Result<Vec<Word>> {
        let mut doubts = Vec::new();
        for size in 0..self.basis.prefixes.len().max(self.basis.suffixes.len()) {
            let mut words = self.border(size);
            words.retain(|word| !facts.is_known(word));
            let expected = (self.oracle)(&words, budget)?;
            let predicted = hypothesis(&words, budget)?;
            for ((word, expected), predicted) in words.into_iter().zip(expected).zip(predicted) {
                if !self.model.agrees(&word, &expected, &predicted) {
                    doubts.push(word);
                }
                if doubts.len() == DOUBTS_AT_ONCE {
                    return Ok(doubts);
                }
            }
        }
        Ok(doubts)
    }

    /// The cells that the table gained when it had `size` rows and columns, and grew by one of each.
    fn border(&self, size: usize) -> Vec<Word> {
        let Basis { prefixes, suffixes } = &self.basis;
        let in_row = (0..=size).rev().map(|column| (size, column));
        let in_column = (0..size).rev().map(|row| (row, size));
        let cell = |(row, column): (usize, usize)| Some([&prefixes.get(row)?[..], suffixes.get(column)?].concat());
        in_row.chain(in_column).filter_map(cell).collect()
    }
}
