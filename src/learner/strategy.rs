//! What the ways of closing a table have in common.

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use crate::automaton::{Alphabet, Realized, Symbol, Word, WordMap, extended};
use crate::semiring::Semiring;
use crate::{Budget, Code, Error};

/// Why a step cannot go on.
pub(super) enum Halt {
    /// These words have no weight yet.
    Need(Vec<Word>),
    Fail(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Fail(error)
    }
}

pub(super) type Step<T> = Result<T, Halt>;

/// All that a strategy must remember.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Table {
    pub prefixes: Vec<Word>,
    pub suffixes: Vec<Word>,
    /// A word on which the last hypothesis was wrong, until it has been used.
    pub counterexample: Option<Word>,
    /// How often the arithmetic proved too coarse: primes given up, or thresholds lowered.
    pub attempt: usize,
    /// Batches of probes since the table last grew.
    pub probes: usize,
}

pub(super) trait Strategy<S: Semiring>: Send {
    /// Uses up the counterexample and extends the table until it is closed.
    fn close(&mut self, table: &mut Table, cx: &Context<S>) -> Step<()>;

    /// The automaton of a closed table.
    fn hypothesis(&mut self, table: &Table, cx: &Context<S>) -> Step<Realized<S>>;

    /// The facts from number `first` on that the last hypothesis is not already known to fit.
    fn unexplained(&mut self, first: usize, cx: &Context<S>) -> Vec<usize> {
        (first..cx.facts.len()).collect()
    }

    /// Words that will be needed if `counterexample` is one, to be asked along with it.
    fn foresee(&mut self, _table: &Table, _counterexample: &[Symbol], _cx: &Context<S>) -> Step<Vec<Word>> {
        Ok(Vec::new())
    }

    /// Some hypothesis from a table that is not closed, where that is cheap.
    fn draft(&mut self, _table: &Table, _cx: &Context<S>) -> Step<Option<crate::Automaton<S>>> {
        Ok(None)
    }
}

/// What a strategy may read.
pub(super) struct Context<'a, S: Semiring> {
    pub semiring: &'a S,
    pub alphabet: &'a Alphabet,
    pub facts: &'a WordMap<S::Weight>,
    pub max_states: usize,
    pub budget: Budget<'a>,
}

impl<'a, S: Semiring> Context<'a, S> {
    /// The weight of each prefix and suffix joined, or all such words that have none yet.
    pub fn cells<'w>(&self, cells: impl IntoIterator<Item = (&'w [Symbol], &'w [Symbol])>) -> Step<Vec<&'a S::Weight>> {
        let (mut weights, mut missing, mut cells) = (Vec::new(), Vec::new(), cells.into_iter().peekable());
        while cells.peek().is_some() {
            self.budget.check()?;
            let batch: Vec<_> = cells.by_ref().take(256).collect();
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
        let room = self.max_states.max(128);
        if columns > room.saturating_mul(4) || length > room.saturating_mul(16) {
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

pub(super) fn distinct(words: Vec<Word>) -> Vec<Word> {
    let mut seen = HashSet::with_capacity(words.len());
    let first: Vec<bool> = words.iter().map(|word| seen.insert(word)).collect();
    drop(seen);
    words.into_iter().zip(first).filter_map(|(word, first)| first.then_some(word)).collect()
}
