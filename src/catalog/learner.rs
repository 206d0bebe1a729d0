//! A [`Conversation`] whose answers are text.

use std::sync::Arc;

use super::checkpoint::Checkpoint;
use super::erased::{AnyAutomaton, AnyEvent, AnyLearner, Next};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::learn::{Conversation, Guarantee, Method, Question, Stats};
use crate::model::word::{Symbol, Word};

/// What a kind of model knows about the types of its learner.
pub(super) trait Translator: Send + 'static {
    type Method: Method;

    fn observe(&self, learner: &mut Conversation<Self::Method>, word: &[Symbol], answer: &str) -> Result<()>;
    /// The `reference` is of this kind.
    fn set_reference(
        &self,
        learner: &mut Conversation<Self::Method>,
        reference: &dyn AnyAutomaton,
        budget: Budget,
    ) -> Result<()>;
    fn print(&self, answer: <Self::Method as Method>::Answer) -> String;
    fn erase(&self, model: Arc<<Self::Method as Method>::Model>) -> Arc<dyn AnyAutomaton>;
}

struct TextLearner<T: Translator> {
    translator: T,
    learner: Conversation<T::Method>,
}

pub(super) fn erase_learner<T: Translator>(translator: T, mut learner: Conversation<T::Method>) -> Box<dyn AnyLearner> {
    learner.events.switch_on();
    Box::new(TextLearner { translator, learner })
}

impl<T: Translator> AnyLearner for TextLearner<T> {
    fn expect_errors(&mut self) {
        self.learner.expect_errors();
    }

    fn observe(&mut self, word: &[Symbol], answer: Option<&str>) -> Result<()> {
        match answer {
            Some(answer) => self.translator.observe(&mut self.learner, word, answer),
            None => self.learner.hear(word, None),
        }
    }

    fn set_reference(&mut self, reference: &dyn AnyAutomaton, budget: Budget) -> Result<()> {
        self.translator.set_reference(&mut self.learner, reference, budget)
    }

    fn ask_first(&mut self, words: Vec<Word>) -> Result<()> {
        self.learner.ask_for_facts(words)
    }

    fn accept(&mut self, guarantee: Guarantee) {
        self.learner.accept(guarantee);
    }

    fn refute(&mut self, word: &[Symbol]) -> Result<()> {
        self.learner.refute(word)
    }

    fn set_limits(&mut self, max_states: usize, max_queries: u64) {
        self.learner.set_limits(max_states, max_queries);
    }

    fn step(&mut self, budget: Budget) -> Result<Next> {
        Ok(match self.learner.step(budget)? {
            Question::Membership(words) => Next::Membership(words),
            Question::Equivalence => Next::Equivalence,
            Question::Done(guarantee) => Next::Done(guarantee),
        })
    }

    fn hypothesis(&self) -> Option<Arc<dyn AnyAutomaton>> {
        Some(self.translator.erase(self.learner.hypothesis()?.clone()))
    }

    fn draft(&mut self, budget: Budget) -> Result<Option<Arc<dyn AnyAutomaton>>> {
        let draft = self.learner.draft(budget)?;
        Ok(draft.map(|model| self.translator.erase(model.into())))
    }

    fn take_events(&mut self) -> Vec<(AnyEvent, Stats)> {
        let erase = |model| self.translator.erase(model);
        let print = |answer| self.translator.print(answer);
        let events = self.learner.events.take().into_iter();
        events.map(|(event, stats)| (event.map(erase, print), stats)).collect()
    }

    fn stats(&self) -> Stats {
        self.learner.snapshot().stats
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint::of(self.learner.snapshot().clone())
    }

    fn restore(&mut self, checkpoint: &Checkpoint) {
        self.learner.resume(checkpoint.snapshot.clone());
    }

    fn with_advice(&self, error: Error) -> Error {
        self.learner.with_advice(error)
    }
}
