//! Every answer so far, as a label for each word.

use crate::budget::Budget;
use crate::error::Result;
use crate::learn::active::context::{Context, Step};
use crate::learn::observations::Observations;
use crate::model::machine::{Label, Machine};
use crate::model::word::{Names, Symbol, Word, WordSet};

pub(super) struct LabelledWords {
    /// In the order in which they came.
    pub words: Vec<Word>,
    pub labels: Vec<Label>,
    pub names: Names,
    places: WordSet,
}

impl LabelledWords {
    /// The first words of `observations`, up to this number of `symbols`.
    pub fn of(observations: &Observations, symbols: usize, budget: Budget) -> Result<Self> {
        let mut sample =
            Self { words: Vec::new(), labels: Vec::new(), names: Names::default(), places: WordSet::default() };
        let mut length = 0;
        for (id, (word, answer)) in observations.best_answers(0) {
            budget.tick(id)?;
            length += word.len();
            if length > symbols {
                break;
            }
            sample.labels.push(sample.names.intern(&observations.facts.kind.print(&answer)));
            sample.places.insert(&word);
            sample.words.push(word);
        }
        Ok(sample)
    }

    pub fn label(&self, word: &[Symbol]) -> Option<Label> {
        Some(self.labels[self.places.find(word)?])
    }

    /// Halts unless each of `words` has an answer, or cannot have one.
    pub fn require(&self, mut words: Vec<Word>, context: &Context) -> Step<()> {
        words.retain(|word| self.label(word).is_none());
        context.require(context.askable(words))
    }

    /// Whether `word` has an answer, and `machine` gives another.
    pub fn contradicts(&self, machine: &Machine, word: &[Symbol]) -> bool {
        self.label(word).is_some_and(|label| self.names.name(label) != machine.answer(word)[0])
    }

    /// The words that `machine` contradicts, in order.
    pub fn mismatches(&self, machine: &Machine) -> Vec<&Word> {
        self.words.iter().filter(|word| self.contradicts(machine, word)).collect()
    }
}
