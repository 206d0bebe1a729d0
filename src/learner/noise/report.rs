//! What a user is told about wrong answers, and when they end a run.

use serde::{Deserialize, Serialize};

use super::rate::RISK;
use super::votes::{Overturn, Votes};
use crate::error::{Code, Error, Result, quote};
use crate::word::{Alphabet, Symbol, Word, total_length};

/// A system has changed when so many beliefs are overturned, beyond this many times as many as chance overturns.
const FEWEST_OVERTURNS: f64 = 3.0;
const BEYOND_CHANCE: f64 = 10.0;
/// A word that has not settled after so many answers never will.
const MOST_ANSWERS: u32 = 100;
/// A report names this many disputed words, of at most this many symbols in all.
const MOST_NAMED: usize = 20;
const MOST_SYMBOLS: usize = 4000;

/// It is stored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct NoiseReport {
    pub answers: u64,
    /// Those that were outvoted.
    pub wrong: u64,
    /// How many words have had answers that differ.
    pub disputed: u64,
    /// The first of them.
    pub disputed_words: Vec<Word>,
}

impl NoiseReport {
    pub fn error_rate(&self) -> f64 {
        (self.wrong as f64 / self.answers.max(1) as f64).min(1.0)
    }

    pub(super) fn dispute(&mut self, word: &[Symbol]) {
        self.disputed += 1;
        let symbols = total_length(&self.disputed_words) as usize + word.len();
        if self.disputed_words.len() < MOST_NAMED && symbols <= MOST_SYMBOLS {
            self.disputed_words.push(word.to_vec());
        }
    }
}

/// Fails if asking again is of no more use.
pub(super) fn check_outlook(votes: &Votes, alphabet: &Alphabet) -> Result<()> {
    if votes.rate.is_too_high() {
        let percent = 100 * votes.rate.changes / votes.rate.votes;
        return Err(too_noisy(format!("{percent}% of them differ from the last answer to the same word")));
    }
    let by_chance = BEYOND_CHANCE * RISK * votes.words.len() as f64;
    let count = votes.overturns.len();
    match votes.overturns.last() {
        Some(Overturn { word, old, new }) if count >= (FEWEST_OVERTURNS + by_chance) as usize => {
            Err(Code::SystemChanged.because(format!(
                "the black box has changed for good: {count} words that had settled on one answer have now settled \
                 on another. The word {} gave {} and now gives {}. The old answers no longer hold, so start a new \
                 session.",
                alphabet.show(word),
                quote(old),
                quote(new)
            )))
        }
        _ => Ok(()),
    }
}

/// Fails if `word` has been asked too often to be asked again.
pub(super) fn check_patience(votes: &Votes, word: &[Symbol], alphabet: &Alphabet) -> Result<()> {
    let answers = votes.record(word).answers;
    if answers >= MOST_ANSWERS && votes.standing(word).lead < votes.rate.lead() {
        return Err(too_noisy(format!("the word {} has had {answers}, and none leads", alphabet.show(word))));
    }
    Ok(())
}

fn too_noisy(sign: String) -> Error {
    Code::TooNoisy.because(format!(
        "the answers are too noisy to settle: {sign}. Check that each word starts afresh, and that no answer holds a \
         time or a counter. Measured numbers need the semiring real, or costs with a tolerance."
    ))
}
