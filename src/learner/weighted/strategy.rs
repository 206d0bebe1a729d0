//! What the ways of closing a table have in common.

use super::context::Context;
use crate::automaton::{Automaton, Realized};
use crate::learner::question::Step;
use crate::learner::table::Table;
use crate::semiring::Semiring;
use crate::word::{Symbol, Word};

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
