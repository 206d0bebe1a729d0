//! Learns a weighted automaton: in one call, or step by step.

use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::learn::active::{Algebra, TableMethod};
use crate::learn::experiment::Conversation;
use crate::learn::options::Options;
use crate::learn::question::Question;
use crate::model::weighted::Automaton;
use crate::model::word::{Alphabet, Symbol};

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
    let mut learner = Learner::new(algebra, alphabet.clone(), Options::testing())?;
    while let Question::Membership(words) = learner.step(Budget::unlimited())? {
        for word in &words {
            learner.observe(word, black_box(&alphabet.spell(word)))?;
        }
    }
    learner.0.result()
}

/// A learner that is driven step by step. [`learn`] drives one for you.
pub struct Learner<S: Semiring>(pub(crate) Conversation<TableMethod<S>>);

impl<S: Semiring> Learner<S> {
    /// Fails if the semiring cannot support the options.
    pub fn new(algebra: impl Into<Algebra<S>>, alphabet: Alphabet, options: Options) -> Result<Self> {
        Conversation::weighted(algebra.into(), alphabet, options).map(Self)
    }

    /// Lets an automaton that is thought to be close, such as the last version, steer the questions.
    /// Nothing in it is taken as fact. Its symbols are matched by name. The paper's algorithm does without it.
    pub fn set_reference(&mut self, reference: &Automaton<S>, budget: Budget) -> Result<()> {
        self.0.set_reference(reference, budget)
    }

    /// Records a weight, asked for or not. A second, different weight for a word is refused.
    pub fn observe(&mut self, word: &[Symbol], weight: S::Weight) -> Result<()> {
        self.0.observe(word, weight)
    }

    /// The hypothesis in question, or the result.
    pub fn hypothesis(&self) -> Option<&Automaton<S>> {
        self.0.hypothesis().map(AsRef::as_ref)
    }

    super::shared::shared_methods!();
}
