//! Chooses a counterexample among the words that a machine contradicts, by asking their relatives.

use hashbrown::HashSet;

use super::relatives::{EDITS, RELATIVES, relatives};
use super::sample::LabelledWords;
use crate::error::Code;
use crate::learn::active::context::{Context, Halt, Step};
use crate::model::machine::Machine;
use crate::model::word::{Word, sort_words};

/// A machine that contradicts a larger share of the words is wrong, whatever their relatives say.
const MOST_OUTLIERS: f64 = 0.1;
/// A word is a counterexample if this number of its relatives are contradicted, and more as outliers get commoner.
const FEWEST_WRONG_RELATIVES: f64 = 3.0;
const WRONG_RELATIVES_A_SHARE: f64 = 50.0;
/// A pattern such as divisibility looks like outliers until it is found, so a few words are tried on a guess.
const FEW_GUESSES: usize = 2;
/// More are tried if the machine is constant, or contradicts more than a suspicious share of the words.
const MANY_GUESSES: usize = 16;
const SUSPICIOUS_SHARE: f64 = 0.04;
/// The table grows with the square of a counterexample's length. So a longer one needs twice the wrong relatives, and
/// waits until the guesses are used up.
const LONG_COUNTEREXAMPLE: usize = 16;
/// The search is given up after this number of counterexamples in a row that lead to no larger machine.
const MOST_FAILURES: usize = 40;
/// The relatives of this number of words are asked at once, and of more as more have proved to be outliers.
const FIRST_BATCH: usize = 4;

pub(super) struct Inquiry<'a> {
    machine: &'a Machine,
    /// The counterexamples since the machine last grew.
    tried: &'a [Word],
    sample: &'a LabelledWords,
    context: &'a Context<'a>,
    /// The other words that it contradicts, in the order in which they came.
    mismatches: Vec<&'a Word>,
    /// The share of all words that it contradicts.
    share: f64,
}

impl<'a> Inquiry<'a> {
    pub fn new(machine: &'a Machine, tried: &'a [Word], sample: &'a LabelledWords, context: &'a Context<'a>) -> Self {
        let mut mismatches = sample.mismatches(machine);
        let share = mismatches.len() as f64 / sample.words.len().max(1) as f64;
        mismatches.retain(|word| !tried.contains(word));
        Self { machine, tried, sample, context, mismatches, share }
    }

    /// The word to try next, or `None` if the machine stands. Fails if it neither stands nor gets better.
    pub fn next_word(&self) -> Step<Option<Word>> {
        let word = self.counterexample_or_guess()?;
        let is_stuck = if word.is_some() { self.tried.len() >= MOST_FAILURES } else { self.share > MOST_OUTLIERS };
        if is_stuck {
            let detail = format!(
                "no small machine was found that is right on nearly every word. The best has {} states and is wrong on \
                 {:.0}% of the words, which is too many or too regular for outliers.",
                self.machine.states,
                100.0 * self.share
            );
            return Err(Code::TooNoisy.because(detail).into());
        }
        Ok(word)
    }

    fn counterexample_or_guess(&self) -> Step<Option<Word>> {
        let short = self.mismatches.iter().filter(|word| word.len() <= LONG_COUNTEREXAMPLE);
        let shortest = short.min_by_key(|word| word.len()).map(|&word| word.clone());
        if self.share > MOST_OUTLIERS && shortest.is_some() {
            return Ok(shortest);
        }
        let is_suspicious = self.share > SUSPICIOUS_SHARE || self.machine.states == 1;
        let guesses = if is_suspicious { MANY_GUESSES } else { FEW_GUESSES };
        let guess = shortest.filter(|_| self.tried.len() < guesses);
        Ok(match self.counterexample()? {
            Some(word) if word.len() <= LONG_COUNTEREXAMPLE || guess.is_none() => Some(word),
            _ => guess,
        })
    }

    /// The first mismatch that is no outlier, shortened.
    fn counterexample(&self) -> Step<Option<Word>> {
        // Relatives have outliers of their own, and asking about those too might never end.
        let mut seen: HashSet<Word> = HashSet::new();
        let mut question = Vec::new();
        let mut open = 0;
        for (place, &word) in self.mismatches.iter().enumerate() {
            self.context.budget.check()?;
            if seen.contains(word) {
                continue;
            }
            seen.extend(relatives(word, self.machine, RELATIVES));
            match self.is_counterexample(word) {
                Ok(true) => {
                    let short = self.shortened(word.clone())?;
                    let is_sure = self.wrong_relatives(&short, RELATIVES)?.len() >= 2 * self.fewest_wrong_relatives();
                    if is_sure || short.len() <= LONG_COUNTEREXAMPLE {
                        return Ok(Some(short));
                    }
                }
                Ok(false) => {}
                Err(Halt::Need(words)) => {
                    question.extend(words);
                    open += 1;
                }
                Err(other) => return Err(other),
            }
            if open >= FIRST_BATCH + place / FIRST_BATCH {
                break;
            }
        }
        self.context.require(question)?;
        Ok(None)
    }

    fn fewest_wrong_relatives(&self) -> usize {
        (FEWEST_WRONG_RELATIVES + WRONG_RELATIVES_A_SHARE * self.share.min(MOST_OUTLIERS)).ceil() as usize
    }

    /// Most outliers are dismissed after the first few relatives.
    fn is_counterexample(&self, word: &Word) -> Step<bool> {
        if self.wrong_relatives(word, EDITS)?.is_empty() {
            return Ok(false);
        }
        Ok(self.wrong_relatives(word, RELATIVES)?.len() >= self.fewest_wrong_relatives())
    }

    fn wrong_relatives(&self, word: &Word, count: usize) -> Step<Vec<Word>> {
        let mut words = relatives(word, self.machine, count);
        self.sample.require(words.clone(), self.context)?;
        words.retain(|relative| self.sample.contradicts(self.machine, relative));
        Ok(words)
    }

    fn shortened(&self, mut word: Word) -> Step<Word> {
        while let Some(shorter) = self.shorter_counterexample(&word)? {
            word = shorter;
        }
        Ok(word)
    }

    fn shorter_counterexample(&self, word: &Word) -> Step<Option<Word>> {
        let mut shorter = self.wrong_relatives(word, RELATIVES)?;
        shorter.retain(|relative| relative.len() < word.len() && !self.tried.contains(relative));
        sort_words(&mut shorter);
        for relative in shorter {
            self.context.budget.check()?;
            if self.is_counterexample(&relative)? {
                return Ok(Some(relative));
            }
        }
        Ok(None)
    }
}
