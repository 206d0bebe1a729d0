//! What a strategy may read: the facts as cells of a table, and the limits.

use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Code;
use crate::learn::active::problem::Problem;
use crate::learn::method::Scope;
use crate::learn::question::{Halt, Step};
use crate::model::word::{Alphabet, Symbol, Word, WordMap, distinct, extended};

/// Cells are looked up this many at a time, so that their cache misses overlap.
const LOOKUPS: usize = 256;
/// A table with no rank may have this many columns, and words this long, for each state allowed.
const COLUMNS_A_STATE: usize = 4;
const SYMBOLS_A_STATE: usize = 16;
/// A low limit on states does not make those two bounds tighter than this many would.
const LEAST_ROOM: usize = 128;

/// What a strategy may read.
pub(crate) struct Context<'a, S: Semiring> {
    pub semiring: &'a S,
    pub alphabet: &'a Alphabet,
    pub facts: &'a WordMap<S::Weight>,
    pub max_states: usize,
    pub problem: &'a Problem,
    pub budget: Budget<'a>,
}

impl<'a, S: Semiring> Context<'a, S> {
    pub fn new(semiring: &'a S, facts: &'a WordMap<S::Weight>, Scope { problem, budget }: Scope<'a>) -> Self {
        Self { semiring, alphabet: &problem.alphabet, facts, max_states: problem.max_states, problem, budget }
    }

    /// The weight of each prefix and suffix joined, or all such words that have none yet.
    pub fn cells<'w>(&self, cells: impl IntoIterator<Item = (&'w [Symbol], &'w [Symbol])>) -> Step<Vec<&'a S::Weight>> {
        let mut weights = Vec::new();
        let mut missing = Vec::new();
        let mut cells = cells.into_iter().peekable();
        while cells.peek().is_some() {
            self.budget.check()?;
            let batch: Vec<_> = cells.by_ref().take(LOOKUPS).collect();
            for (weight, (prefix, suffix)) in self.facts.get_all(&batch).into_iter().zip(batch) {
                match weight {
                    Some(weight) => weights.push(weight),
                    None => missing.push([prefix, suffix].concat()),
                }
            }
        }
        if missing.is_empty() { Ok(weights) } else { Err(Halt::Need(distinct(missing))) }
    }

    pub fn weights(&self, words: &[Word]) -> Step<Vec<S::Weight>> {
        Ok(self.cells(words.iter().map(|word| (&word[..], &[][..])))?.into_iter().cloned().collect())
    }

    pub fn weight(&self, word: &[Symbol]) -> Step<&'a S::Weight> {
        self.facts.get(word).ok_or_else(|| Halt::Need(vec![word.to_vec()]))
    }

    /// One row for each prefix, asked in one question.
    pub fn rows(&self, prefixes: &[Word], suffixes: &[Word]) -> Step<Vec<Vec<S::Weight>>> {
        let cells = prefixes.iter().flat_map(|prefix| suffixes.iter().map(move |suffix| (&prefix[..], &suffix[..])));
        let mut weights = self.cells(cells)?.into_iter().cloned();
        Ok(prefixes.iter().map(|_| weights.by_ref().take(suffixes.len()).collect()).collect())
    }

    /// ε, then each prefix with each symbol.
    pub fn successors(&self, prefixes: &[Word]) -> Vec<Word> {
        let longer = prefixes.iter().flat_map(|prefix| self.alphabet.symbols().map(|symbol| extended(prefix, symbol)));
        [Word::new()].into_iter().chain(longer).collect()
    }

    /// A table that does not converge may keep few rows while its `columns` grow in number or its
    /// words in `length`, so the limit on states bounds those too.
    pub fn allow_growth(&self, columns: usize, length: usize) -> Step<()> {
        let room = self.max_states.max(LEAST_ROOM);
        if columns > room.saturating_mul(COLUMNS_A_STATE) || length > room.saturating_mul(SYMBOLS_A_STATE) {
            let detail = format!(
                "the table needs {columns} columns and a word of {length} symbols, which is out of proportion to max_states = {}.",
                self.max_states
            );
            return Err(Code::MaxStates.because(detail).into());
        }
        Ok(())
    }

    /// Fails if there may not be this many `states`.
    pub fn allow(&self, states: usize) -> Step<()> {
        if states > self.max_states {
            return Err(Code::MaxStates
                .because(format!("the table needs more than max_states = {} rows.", self.max_states))
                .into());
        }
        Ok(())
    }
}
