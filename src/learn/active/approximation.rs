//! A hypothesis over floats, and how far it can be trusted.

use fastrand::Rng;

use super::table::{Fit, NoiseModel};
use crate::algebra::semiring::Real;
use crate::budget::Budget;
use crate::error::Result;
use crate::learn::evidence::Accuracy;
use crate::model::weighted::Automaton;
use crate::model::word::{Symbol, Word, random_word};
use crate::model::{Answer, Facts};

/// This many new words measure a fit.
const FRESH_WORDS: usize = 100;
/// An answer has a relative error only if it is this many times above what is too small to tell.
const ABOVE_THE_FLOOR: f64 = 100.0;
const PERCENTILE: usize = 95;
/// The longest word that is drawn.
const LONGEST_DRAWN: usize = 32;

pub(crate) struct Approximation {
    pub automaton: Automaton<Real>,
    /// `None` if it came from pivoting.
    pub fit: Option<Fit>,
    /// How many facts there were when it was made.
    pub facts: usize,
}

/// Random words, which are the same for one `seed`, cut where `automaton` leaves the range of the answers.
pub(crate) fn words_in_range(
    count: usize,
    seed: u64,
    automaton: &Automaton<Real>,
    noise_model: NoiseModel,
) -> Vec<Word> {
    let symbols = automaton.alphabet().len();
    let mut rng = Rng::with_seed(seed);
    let mut words = Vec::new();
    for _ in 0..if symbols == 0 { 0 } else { count } {
        let length = rng.usize(1..=LONGEST_DRAWN);
        let mut word = random_word(&mut rng, length, symbols);
        word.truncate(noise_model.length_in_range(automaton, &word));
        words.push(word);
    }
    words
}

impl Approximation {
    fn noise_model(&self) -> NoiseModel {
        self.fit.as_ref().map_or(NoiseModel::NONE, |fit| fit.noise_model)
    }

    /// Whether `answer` is within the answers' own noise of what the automaton gives `word`.
    pub fn tolerates(&self, word: &[Symbol], answer: &Answer) -> bool {
        self.fit.is_some() && self.noise_model().tolerates(&self.automaton, word, *answer.typed())
    }

    /// Words to ask before it is put forward, so that its accuracy can be told.
    pub fn fresh_words(&self) -> Vec<Word> {
        let count = if self.fit.is_some() { FRESH_WORDS } else { 0 };
        words_in_range(count, self.facts as u64, &self.automaton, self.noise_model())
    }

    /// How far the automaton reads `word` before its numbers leave the range of the answers.
    pub fn length_in_range(&self, word: &[Symbol]) -> usize {
        self.noise_model().length_in_range(&self.automaton, word)
    }

    /// How close it has come to the `facts` that it was not made from.
    pub fn accuracy(&self, facts: &Facts, budget: Budget) -> Result<Option<Accuracy>> {
        if self.facts == 0 {
            return Ok(None);
        }
        let floor = ABOVE_THE_FLOOR * self.noise_model().absolute;
        let mut errors = Vec::new();
        for id in self.facts..facts.len() {
            let answer: f64 = *facts.weight(id);
            if answer.abs() > floor {
                errors.push((self.automaton.evaluate(&facts.word(id), budget)? / answer - 1.0).abs());
            }
        }
        errors.sort_by(f64::total_cmp);
        Ok(errors.last().filter(|largest| largest.is_finite()).map(|&largest_error| Accuracy {
            words: errors.len() as u64,
            error: errors[(errors.len() * PERCENTILE).div_ceil(100) - 1],
            largest_error,
            precision: self.fit.as_ref().map(|fit| fit.noise),
        }))
    }
}
