//! What the ways of closing a table have in common.

use super::context::Context;
use crate::algebra::semiring::Semiring;
use crate::error::Result;
use crate::learn::active::table::ObservationTable;
use crate::learn::evidence::Accuracy;
use crate::learn::question::Step;
use crate::model::weighted::{Automaton, Realized};
use crate::model::word::{Symbol, Word};

pub(crate) trait Strategy<S: Semiring>: Send {
    /// Uses up the counterexample and extends the table until it is closed.
    fn close(&mut self, table: &mut ObservationTable, context: &Context<S>) -> Step<()>;

    /// The automaton of a closed table.
    fn hypothesis(&mut self, table: &ObservationTable, context: &Context<S>) -> Step<Realized<S>>;

    /// The facts from number `first` on that the last hypothesis is not already known to fit.
    fn unexplained(&mut self, first: usize, context: &Context<S>) -> Vec<usize> {
        (first..context.facts.len()).collect()
    }

    /// Words that will be needed if `counterexample` is one, to be asked along with it.
    fn foresee(&mut self, _table: &ObservationTable, _counterexample: &[Symbol], _cx: &Context<S>) -> Step<Vec<Word>> {
        Ok(Vec::new())
    }

    /// The words that some states of the last hypothesis exist for alone.
    fn lone_words(&mut self, _table: &ObservationTable, _cx: &Context<S>) -> Step<Vec<Word>> {
        Ok(Vec::new())
    }

    /// Whether `answer` is within the answers' own noise of what the last hypothesis gives `word`.
    fn tolerates(&self, _word: &[Symbol], _answer: &S::Weight) -> bool {
        false
    }

    /// Words to ask before the last hypothesis is put forward, so that its accuracy can be told.
    fn fresh_words(&self) -> Vec<Word> {
        Vec::new()
    }

    fn accuracy(&self, _table: &ObservationTable, _cx: &Context<S>) -> Result<Option<Accuracy>> {
        Ok(None)
    }

    /// How far the last hypothesis reads `word` before its numbers leave the range of the answers.
    fn length_in_range(&self, word: &[Symbol]) -> usize {
        word.len()
    }

    /// Some hypothesis from a table that is not closed, where that is cheap.
    fn draft(&mut self, _table: &ObservationTable, _cx: &Context<S>) -> Step<Option<Automaton<S>>> {
        Ok(None)
    }
}
