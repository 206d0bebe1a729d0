//! What the ways of closing a table have in common.

use serde::{Deserialize, Serialize};

use super::context::Context;
use crate::automaton::{Automaton, Realized};
use crate::learner::question::Step;
use crate::semiring::Semiring;
use crate::word::{Symbol, Word};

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

impl Table {
    /// The length of the longest cell.
    pub fn longest_word(&self) -> usize {
        let longest = |words: &[Word]| words.iter().map(Vec::len).max().unwrap_or(0);
        longest(&self.prefixes) + longest(&self.suffixes)
    }
}

pub(crate) trait Strategy<S: Semiring>: Send {
    /// Uses up the counterexample and extends the table until it is closed.
    fn close(&mut self, table: &mut Table, context: &Context<S>) -> Step<()>;

    /// The automaton of a closed table.
    fn hypothesis(&mut self, table: &Table, context: &Context<S>) -> Step<Realized<S>>;

    /// The facts from number `first` on that the last hypothesis is not already known to fit.
    fn unexplained(&mut self, first: usize, context: &Context<S>) -> Vec<usize> {
        (first..context.facts.len()).collect()
    }

    /// Words that will be needed if `counterexample` is one, to be asked along with it.
    fn foresee(&mut self, _table: &Table, _counterexample: &[Symbol], _cx: &Context<S>) -> Step<Vec<Word>> {
        Ok(Vec::new())
    }

    /// Some hypothesis from a table that is not closed, where that is cheap.
    fn draft(&mut self, _table: &Table, _cx: &Context<S>) -> Step<Option<Automaton<S>>> {
        Ok(None)
    }
}
