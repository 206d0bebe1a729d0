//! What an experiment needs from a learner that asks.

use super::approximation::Approximation;
use super::context::{Context, Step};
use super::table::ObservationTable;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Model;
use crate::model::machine::Machine;
use crate::model::word::{Alphabet, Symbol, Word, WordId};

/// A way of learning by membership questions.
///
/// What it must remember belongs in the [`ObservationTable`], which is saved for it. Anything else that it holds is a
/// cache. A step that [halts](super::Halt) is begun again, so it must leave the table fit for that.
pub trait ActiveLearner: Send {
    /// Uses up the table's counterexample, and extends the table until it is closed.
    fn close(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()>;

    /// The hypothesis of a closed table.
    fn hypothesis(&mut self, table: &ObservationTable, context: &Context) -> Step<Model>;

    /// Drops the cache, because the table has been replaced or some facts have been withdrawn.
    fn reset(&mut self) {}
}

/// What a built-in learner knows beyond its hypothesis, and which saves questions or time. Each may be left out.
pub(crate) trait Shortcuts: ActiveLearner {
    /// Lets `reference` steer the questions, if the learner has a way of its own for that.
    fn follow(&mut self, _reference: &Model, _alphabet: &Alphabet, _budget: Budget) -> Result<bool> {
        Ok(false)
    }

    /// Whether the block of a closed table is invertible, as a complete suite needs it.
    fn has_invertible_block(&self) -> bool {
        false
    }

    /// The facts from the id `first` on that the last hypothesis is not already known to fit.
    fn unexplained(&mut self, first: WordId, _table: &ObservationTable, context: &Context) -> Step<Vec<Word>> {
        Ok(context.words_since(first))
    }

    /// Whether most symbols of the last hypothesis only add something to its registers, as those of a checksum do.
    fn adds_symbols(&self) -> bool {
        false
    }

    /// Whether a hypothesis may stand though it contradicts some facts.
    fn tolerates_outliers(&self) -> bool {
        false
    }

    /// Words that will be needed if `counterexample` is one, to be asked along with it.
    fn foresee(&mut self, _counterexample: &[Symbol], _context: &Context) -> Step<Vec<Word>> {
        Ok(Vec::new())
    }

    /// The words that some states of the last hypothesis exist for alone.
    fn lone_words(&mut self, _table: &ObservationTable, _context: &Context) -> Step<Vec<Word>> {
        Ok(Vec::new())
    }

    /// Some hypothesis from a table that is not closed, where that is cheap.
    fn draft(&mut self, _table: &ObservationTable, _context: &Context) -> Step<Option<Model>> {
        Ok(None)
    }

    /// The Moore machine that the last hypothesis was made from, if that is a weighted automaton.
    fn machine(&self) -> Option<&Machine> {
        None
    }

    /// `None` unless the last hypothesis is over floats.
    fn approximation(&self) -> Option<&Approximation> {
        None
    }
}
