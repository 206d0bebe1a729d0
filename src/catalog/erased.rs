//! What a kind of model must provide: its answers, its automata and its learner, all with their types hidden.

use std::any::Any;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::checkpoint::Checkpoint;
use super::choice::Candidate;
use super::graph::Graph;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::explain::{Combine, Meaning, Recurrence};
use crate::learn::{Algorithm, Event, Guarantee, Options, Promises, Stats};
use crate::limits::Limits;
use crate::model::machine::Machine;
use crate::model::weighted::equivalence::Wanted;
use crate::model::word::{Alphabet, Symbol, Word};

/// A word and its printed answer.
pub(crate) type Fact = (Word, String);

/// Answers words, and remembers the work that later words may share.
pub(crate) type Oracle = Box<dyn FnMut(&[Word], Budget) -> Result<Vec<String>> + Send>;

/// What a learner wants next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Next {
    /// More computing.
    Working,
    Membership(Vec<Word>),
    Equivalence,
    Done(Guarantee),
    Stopped(Error),
}

impl Next {
    /// There are none unless it is a membership question.
    pub fn words(&self) -> &[Word] {
        if let Self::Membership(words) = self { words } else { &[] }
    }
}

pub(super) type AnyEvent = Event<Arc<dyn AnyAutomaton>, String>;

pub(super) trait AnyKind: Send + Sync {
    fn promises(&self) -> Promises;
    fn default_max_states(&self, algorithm: Algorithm) -> usize;
    /// An answer as it is printed. Equal answers give equal text.
    fn canonical(&self, text: &str) -> Result<String>;
    fn compile(&self, graph: &Graph, budget: Budget) -> Result<Arc<dyn AnyAutomaton>>;
    fn learner(&self, alphabet: Alphabet, options: Options) -> Result<Box<dyn AnyLearner>>;
}

pub(super) trait AnyAutomaton: Any + Send + Sync {
    fn alphabet(&self) -> &Alphabet;
    fn states(&self) -> usize;
    /// Without the names of the states.
    fn graph(&self, budget: Budget) -> Result<Graph>;
    fn oracle(&self, limits: Limits) -> Oracle;
    fn difference(&self, other: &dyn AnyAutomaton, wanted: Wanted, budget: Budget) -> Result<Option<Word>>;
    fn minimize(&self, budget: Budget) -> Result<Arc<dyn AnyAutomaton>>;
    fn forms(&self, budget: Budget) -> Result<Forms>;
    fn meanings(&self, budget: Budget) -> Result<Vec<Meaning>>;
}

/// The other ways to write an automaton that have been found.
pub(super) struct Forms {
    pub simplest: Option<Arc<dyn AnyAutomaton>>,
    /// With the weight of the empty word.
    pub inside: Option<(Combine, String, Machine)>,
    pub recurrence: Option<Recurrence<String>>,
}

/// The type behind an automaton of the caller's own kind.
pub(super) fn downcast<T: AnyAutomaton>(automaton: &dyn AnyAutomaton) -> Result<&T> {
    (automaton as &dyn Any).downcast_ref().ok_or_else(|| Code::Internal.because("unlike kinds of model"))
}

/// [`Dialogue`](super::Dialogue) says what each method does.
pub(super) trait AnyLearner: Send {
    /// The kind that its models have now, if that may change.
    fn runner(&self) -> Option<&Candidate> {
        None
    }
    /// Makes `words`, which are not known, the next question.
    fn ask_first(&mut self, words: Vec<Word>) -> Result<()>;
    fn expect_errors(&mut self);
    fn observe(&mut self, word: &[Symbol], answer: Option<&str>) -> Result<()>;
    fn set_reference(&mut self, reference: &dyn AnyAutomaton, budget: Budget) -> Result<()>;
    fn accept(&mut self, guarantee: Guarantee);
    fn refute(&mut self, word: &[Symbol]) -> Result<()>;
    fn set_limits(&mut self, max_states: usize, max_queries: u64);
    fn step(&mut self, budget: Budget) -> Result<Next>;
    fn hypothesis(&self) -> Option<Arc<dyn AnyAutomaton>>;
    fn draft(&mut self, budget: Budget) -> Result<Option<Arc<dyn AnyAutomaton>>>;
    fn take_events(&mut self) -> Vec<(AnyEvent, Stats)>;
    fn stats(&self) -> Stats;
    fn checkpoint(&self) -> Checkpoint;
    fn restore(&mut self, checkpoint: &Checkpoint);
    fn with_advice(&self, error: Error) -> Error;
}
