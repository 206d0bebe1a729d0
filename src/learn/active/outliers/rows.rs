//! An observation table whose cells may be wrong, so that rows are near each other and not equal.

use hashbrown::HashMap;

use super::sample::LabelledWords;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::machine::Label;
use crate::model::word::{Symbol, Word, extended};

/// A row that differs from every prefix's in this number of cells, and in a sixth of the columns, is a new state.
const FEWEST_DIFFERENCES: usize = 4;
const COLUMNS_A_DIFFERENCE: usize = 6;

type NoisyRow = Vec<Option<Label>>;

pub(super) struct NoisyTable<'a> {
    /// They are prefix-closed, and the empty word is first.
    pub prefixes: Vec<Word>,
    pub suffixes: &'a [Word],
    pub symbols: usize,
    pub sample: &'a LabelledWords,
}

impl NoisyTable<'_> {
    /// Each prefix followed by each symbol, in order.
    fn successors(&self) -> impl Iterator<Item = Word> {
        self.prefixes.iter().flat_map(|prefix| (0..self.symbols as Symbol).map(|symbol| extended(prefix, symbol)))
    }

    /// The cells that have no answer.
    pub fn lacking(&self, budget: Budget) -> Result<Vec<Word>> {
        let mut cells = Vec::new();
        for word in [Word::new()].into_iter().chain(self.successors()) {
            budget.check()?;
            let row = self.suffixes.iter().map(|suffix| [&word[..], suffix].concat());
            cells.extend(row.filter(|cell| self.sample.label(cell).is_none()));
        }
        Ok(cells)
    }

    fn row(&self, word: &[Symbol]) -> NoisyRow {
        self.suffixes.iter().map(|suffix| self.sample.label(&[word, suffix].concat())).collect()
    }

    /// Makes a prefix of each successor that is far from all prefixes. Says whether there was any.
    pub fn promote(&mut self, budget: Budget) -> Result<bool> {
        let far = FEWEST_DIFFERENCES.max(self.suffixes.len() / COLUMNS_A_DIFFERENCE);
        let mut rows: Vec<NoisyRow> = self.prefixes.iter().map(|prefix| self.row(prefix)).collect();
        let before = rows.len();
        for word in self.successors().collect::<Vec<_>>() {
            budget.check()?;
            let row = self.row(&word);
            if rows.iter().all(|other| distance(&row, other) >= far) {
                rows.push(row);
                self.prefixes.push(word);
            }
        }
        Ok(rows.len() > before)
    }

    /// For each prefix and symbol, the place of that successor among the prefixes, or else of the nearest row.
    pub fn targets(&self, budget: Budget) -> Result<Vec<u32>> {
        let places: HashMap<&Word, usize> = self.prefixes.iter().zip(0..).collect();
        let rows: Vec<NoisyRow> = self.prefixes.iter().map(|prefix| self.row(prefix)).collect();
        let mut targets = Vec::new();
        for word in self.successors() {
            budget.check()?;
            let row = self.row(&word);
            let nearest = || (0..rows.len()).min_by_key(|&place| distance(&row, &rows[place])).unwrap_or(0);
            targets.push(places.get(&word).copied().unwrap_or_else(nearest) as u32);
        }
        Ok(targets)
    }
}

/// The number of columns in which both have an answer, and not the same.
fn distance(first: &NoisyRow, second: &NoisyRow) -> usize {
    first.iter().zip(second).filter(|(a, b)| a.is_some() && b.is_some() && a != b).count()
}
