//! A block of short and long words, which shows what sort of answers there are, and whether they wrap around.

use fastrand::Rng;
use num_bigint::BigInt;

use super::reading::literals;
use super::record::Record;
use crate::learn::options::Options;
use crate::model::AnswerForm;
use crate::model::word::{Word, distinct};

/// The rows that show the sort of the answers, and those that show the modulus of a small and of a larger automaton.
pub(super) const GLANCE: usize = 2;
pub(super) const SMALL: usize = 6;
pub(super) const LARGE: usize = 24;
const EXTRA_COLUMNS: usize = 4;
/// The longest word of a row or a column.
const LONGEST_HALF: usize = 48;

pub(super) struct Survey {
    pub rows: Vec<Word>,
    pub columns: Vec<Word>,
}

impl Survey {
    /// One with more `rows` holds each that has fewer.
    pub fn new(rows: usize, symbols: usize, options: &Options) -> Self {
        let limit = options.equivalence.testing().and_then(|testing| testing.max_length);
        let longest = if symbols == 0 { 0 } else { limit.map_or(LONGEST_HALF, |limit| LONGEST_HALF.min(limit / 2)) };
        let words = |count: usize, seed: u64| {
            let mut rng = Rng::with_seed(seed);
            let word = |place| {
                let length = if place == 0 { 0 } else { rng.usize(longest.min(1)..=longest) };
                (0..length).map(|_| rng.u32(..symbols as u32)).collect()
            };
            distinct((0..count).map(word).collect())
        };
        Self { rows: words(rows, 1), columns: words(rows + EXTRA_COLUMNS, 2) }
    }

    /// Its words that have had no reply.
    pub fn lacking(&self, record: &Record) -> Vec<Word> {
        let cells = self.rows.iter().flat_map(|row| self.columns.iter().map(move |column| [&row[..], column].concat()));
        distinct(cells.filter(|word| !record.has(word)).collect())
    }

    /// The rows whose answers are all known, and are integers when they are read in this `form`.
    pub fn integers(&self, record: &Record, form: &AnswerForm) -> Vec<Vec<BigInt>> {
        let row = |row: &Word| {
            let mut integers = Vec::new();
            for column in &self.columns {
                for literal in literals(form, record.latest_answer(&[&row[..], column].concat())?)? {
                    integers.push(literal.integer()?);
                }
            }
            Some(integers)
        };
        self.rows.iter().filter_map(row).collect()
    }
}
