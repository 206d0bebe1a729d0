//! A hypothesis, and the search for a fact that it is wrong on.

use hashbrown::HashMap;

use crate::budget::Budget;
use crate::error::Result;
use crate::learn::active::{Context, ObservationTable, Shortcuts, Step};
use crate::learn::observations::Observations;
use crate::model::word::{Word, WordId, sort_words};
use crate::model::{Answer, Fact, Model, Oracle, Tally};

/// Known facts are checked this many at a time, so that an early counterexample saves the rest.
const CHECKED_AT_ONCE: usize = 64;

/// A word on which a hypothesis is wrong.
pub(crate) struct Mistake {
    pub word: Word,
    pub answer: Answer,
    pub predicted: Answer,
}

pub(super) struct Hypothesis {
    pub model: Model,
    pub oracle: Oracle,
    /// It fits the facts below this id.
    checked: WordId,
    /// Its answers to the open tests.
    predicted: HashMap<Word, Answer>,
}

impl Hypothesis {
    pub fn new(model: Model) -> Self {
        Self { oracle: model.oracle(), model, checked: 0, predicted: HashMap::new() }
    }

    /// Its answers to `words`, which it keeps until the black box's have come.
    #[cfg(feature = "server")]
    pub fn predict(&mut self, words: &[Word], budget: Budget) -> Result<Vec<Answer>> {
        let answers = (self.oracle)(words, budget)?;
        self.predicted = words.iter().cloned().zip(answers.iter().cloned()).collect();
        Ok(answers)
    }

    /// Those of `facts` that it is wrong on, beyond the noise that `learner` has seen in the answers.
    pub fn mistakes(
        &mut self,
        facts: Vec<Fact>,
        learner: &dyn Shortcuts,
        budget: Budget,
    ) -> Result<impl Iterator<Item = Mistake>> {
        let (words, answers): (Vec<Word>, Vec<Answer>) = facts.into_iter().unzip();
        let kept: Option<Vec<Answer>> = words.iter().map(|word| self.predicted.get(word).cloned()).collect();
        let predictions = kept.map_or_else(|| (self.oracle)(&words, budget), Ok)?;
        let compared = words.into_iter().zip(answers).zip(predictions);
        let is_wrong = move |Mistake { word, answer, predicted }: &Mistake| {
            let is_noise = || learner.approximation().is_some_and(|floats| floats.tolerates(word, answer));
            !self.model.agrees(word, predicted, answer) && !is_noise()
        };
        Ok(compared.map(|((word, answer), predicted)| Mistake { word, answer, predicted }).filter(is_wrong))
    }

    /// The words of `observations` that it is right on, and how many it is wrong on.
    pub fn agreement(&mut self, observations: &Observations, budget: Budget) -> Result<(Tally, u64)> {
        let (words, answers): (Vec<Word>, Vec<Answer>) = observations.best_answers(0).map(|(_, fact)| fact).unzip();
        let mut agreed = Tally::default();
        for ((word, answer), predicted) in words.iter().zip(answers).zip((self.oracle)(&words, budget)?) {
            if self.model.agrees(word, &predicted, &answer) {
                agreed.add(word);
            }
        }
        let outliers = words.len() as u64 - agreed.words;
        Ok((agreed, outliers))
    }

    /// The first of `words` that it is wrong on.
    pub fn first_mistake(
        &mut self,
        words: &[Word],
        learner: &dyn Shortcuts,
        context: &Context,
    ) -> Step<Option<Mistake>> {
        let facts = words.iter().cloned().zip(context.answers(words)?).collect();
        let mistake = self.mistakes(facts, learner, context.budget)?.next();
        Ok(if context.problem.kind.is_mealy() { mistake.map(Mistake::up_to_wrong_output) } else { mistake })
    }

    /// The shortest word that it is wrong on, among the facts that have not been checked yet.
    pub fn unchecked_mistake(
        &mut self,
        learner: &mut dyn Shortcuts,
        table: &ObservationTable,
        context: &Context,
    ) -> Step<Option<Mistake>> {
        let mut words = learner.unexplained(self.checked, table, context)?;
        sort_words(&mut words);
        for batch in words.chunks(CHECKED_AT_ONCE) {
            if let Some(mistake) = self.first_mistake(batch, learner, context)? {
                return Ok(Some(mistake));
            }
        }
        self.checked = context.facts.len();
        Ok(None)
    }
}

impl Mistake {
    /// For a Mealy machine, whose outputs after the first wrong one say nothing more.
    fn up_to_wrong_output(self) -> Self {
        let [answer, predicted] = [&self.answer, &self.predicted].map(Answer::labels);
        let length = 1 + answer.iter().zip(&predicted).take_while(|(seen, predicted)| seen == predicted).count();
        let [answer, predicted] = [answer, predicted].map(|outputs| Answer::outputs(&outputs[..length]));
        Self { word: self.word[..length].to_vec(), answer, predicted }
    }
}
