//! The seam between a session and its learner: facts and verdicts in, questions out.

use serde::{Deserialize, Serialize};

use super::{Kind, Model};
use crate::learner::{Event, Snapshot};
use crate::semiring::Semiring;
use crate::{Algebra, Alphabet, Budget, Error, Guarantee, Learner, Options, Question, Result, Stats, Symbol, Word};

/// A word and its printed weight.
pub(crate) type Fact = (Word, String);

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

/// The rows and columns of a table, for people to look at.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Outline {
    pub prefixes: Vec<Word>,
    pub suffixes: Vec<Word>,
}

pub(crate) enum Happening {
    Prefix(Word),
    Suffix(Word),
    Hypothesis { model: Model, outline: Outline },
    Counterexample { word: Word, weight: String, predicted: String },
}

/// All that a learner remembers beside the facts.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Checkpoint(Snapshot);

impl Checkpoint {
    /// An empty table, after `stats` have been asked.
    pub fn new(stats: Stats) -> Self {
        Self(Snapshot::new(Stats { states: 0, ..stats }))
    }

    pub fn stats(&self) -> Stats {
        self.0.stats
    }

    /// The last counterexample, if the hypothesis turned out to be right on it.
    pub fn mistaken(&self) -> Option<&Word> {
        self.0.mistaken.as_ref()
    }

    pub fn outline(&self) -> Outline {
        Outline { prefixes: self.0.table.prefixes.clone(), suffixes: self.0.table.suffixes.clone() }
    }

    /// An empty table, which no longer counts the `unanswered` words of the open question.
    pub fn restarted(&self, unanswered: usize) -> Self {
        Self::new(self.0.withdrawn(unanswered as u64))
    }
}

pub(crate) trait Dialogue: Send {
    fn observe(&mut self, word: &[Symbol], weight: &str) -> Result<()>;
    fn accept(&mut self, guarantee: Guarantee);
    fn refute(&mut self, word: &[Symbol]) -> Result<()>;
    fn set_options(&mut self, options: Options);
    fn step(&mut self, budget: Budget) -> Result<Next>;
    fn hypothesis(&self) -> Option<Model>;
    /// Some automaton from a table that has led to no hypothesis yet.
    fn draft(&mut self, budget: Budget) -> Result<Option<Model>>;
    /// What has happened since the last call, each with the counts at that time.
    fn happenings(&mut self) -> Vec<(Happening, Stats)>;
    fn stats(&self) -> Stats;
    fn checkpoint(&self) -> Checkpoint;
    fn restore(&mut self, checkpoint: &Checkpoint);
    /// Adds to a limit what is likely wrong, and what to try.
    fn explain(&self, error: Error) -> Error;
}

pub(super) struct Typed<S: Semiring> {
    kind: Kind,
    algebra: Algebra<S>,
    learner: Learner<S>,
}

impl<S: Semiring> Typed<S> {
    pub fn new(kind: Kind, algebra: Algebra<S>, alphabet: Alphabet, options: Options) -> Result<Self> {
        let mut learner = Learner::new(algebra.clone(), alphabet, options)?;
        learner.events = Some(Vec::new());
        Ok(Self { kind, algebra, learner })
    }

    fn model(&self, automaton: std::sync::Arc<crate::Automaton<S>>) -> Model {
        Model::typed(self.kind.clone(), self.algebra.clone(), automaton)
    }
}

impl<S: Semiring> Dialogue for Typed<S> {
    fn observe(&mut self, word: &[Symbol], weight: &str) -> Result<()> {
        self.learner.observe(word, self.algebra.semiring.parse(weight)?)
    }

    fn accept(&mut self, guarantee: Guarantee) {
        self.learner.accept_as(guarantee);
    }

    fn refute(&mut self, word: &[Symbol]) -> Result<()> {
        self.learner.refute(word)
    }

    fn set_options(&mut self, options: Options) {
        self.learner.options = options;
    }

    fn step(&mut self, budget: Budget) -> Result<Next> {
        Ok(match self.learner.step(budget)? {
            Question::Membership(words) => Next::Membership(words),
            Question::Equivalence => Next::Equivalence,
            Question::Done(guarantee) => Next::Done(guarantee),
        })
    }

    fn hypothesis(&self) -> Option<Model> {
        self.learner.shared_hypothesis().map(|automaton| self.model(automaton.clone()))
    }

    fn draft(&mut self, budget: Budget) -> Result<Option<Model>> {
        Ok(self.learner.draft(budget)?.map(|automaton| self.model(automaton.into())))
    }

    fn happenings(&mut self) -> Vec<(Happening, Stats)> {
        let events = self.learner.events.replace(Vec::new()).unwrap_or_default();
        let print = |weight| self.algebra.semiring.print(&weight);
        let untyped = |event| match event {
            Event::Prefix(word) => Happening::Prefix(word),
            Event::Suffix(word) => Happening::Suffix(word),
            Event::Hypothesis { automaton, prefixes, suffixes } => {
                Happening::Hypothesis { model: self.model(automaton), outline: Outline { prefixes, suffixes } }
            }
            Event::Counterexample { word, weight, predicted } => {
                Happening::Counterexample { word, weight: print(weight), predicted: print(predicted) }
            }
        };
        events.into_iter().map(|(event, stats)| (untyped(event), stats)).collect()
    }

    fn stats(&self) -> Stats {
        self.learner.stats()
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.learner.state.clone())
    }

    fn restore(&mut self, checkpoint: &Checkpoint) {
        self.learner.resume(checkpoint.0.clone());
    }

    fn explain(&self, error: Error) -> Error {
        self.learner.explain(error)
    }
}
