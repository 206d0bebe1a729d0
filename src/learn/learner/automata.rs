//! Learns a weighted automaton: in one call, or step by step.

use std::marker::PhantomData;
use std::sync::Arc;

use super::any::ModelLearner;
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::learn::options::Options;
use crate::model::weighted::{Algebra, Automaton};
use crate::model::word::{Alphabet, Symbol};
use crate::model::{Answer, Model};

/// Learns `black_box` from its weights alone.
///
/// The result is [`Guarantee::Tested`](crate::Guarantee::Tested): it was right on over a thousand words. For other
/// options, or to answer equivalence questions, drive a [`Learner`].
pub fn learn<S: Semiring>(
    algebra: impl Into<Algebra<S>>,
    alphabet: &[&str],
    mut black_box: impl FnMut(&[&str]) -> S::Weight,
) -> Result<Automaton<S>> {
    let alphabet = Alphabet::new(alphabet.iter().copied())?;
    let mut learner = Learner::new(algebra, alphabet, Options::testing())?;
    let result = learner.0.run(|word| Answer::weight(black_box(word)))?;
    Ok(result.as_automaton().expect("the result has the learner's semiring").clone())
}

/// A learner that is driven step by step. [`learn`] drives one for you.
pub struct Learner<S: Semiring>(pub(crate) ModelLearner, PhantomData<S>);

impl<S: Semiring> Learner<S> {
    /// Fails if the semiring cannot support the options.
    pub fn new(algebra: impl Into<Algebra<S>>, alphabet: Alphabet, options: Options) -> Result<Self> {
        let mut learner = ModelLearner::new(algebra.into().into(), alphabet, options)?;
        learner.suggests_kinds = false;
        Ok(Self(learner, PhantomData))
    }

    /// Lets an automaton that is thought to be close, such as the last version, steer the questions.
    /// Nothing in it is taken as fact. Its symbols are matched by name. The paper's algorithm does without it.
    pub fn set_reference(&mut self, reference: &Automaton<S>, budget: Budget) -> Result<()> {
        let reference = Model::weighted(&self.0.experiment.problem.kind, Arc::new(reference.clone()));
        self.0.set_reference(&reference, budget)
    }

    /// Records a weight, asked for or not. A second, different weight for a word is refused.
    pub fn observe(&mut self, word: &[Symbol], weight: S::Weight) -> Result<()> {
        self.0.observe(word, Answer::weight(weight))
    }

    /// The hypothesis in question, or the result.
    pub fn hypothesis(&self) -> Option<&Automaton<S>> {
        self.0.hypothesis()?.as_automaton()
    }

    super::shared::shared_methods!();
}
