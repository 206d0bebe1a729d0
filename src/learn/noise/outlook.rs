//! When wrong answers end a run.

use super::rate::RISK;
use super::votes::{Overturn, Votes};
use crate::error::{Code, Error, Result, quote};
use crate::model::word::{Alphabet, Symbol};

/// A system is taken to have changed when it overturns several beliefs, and many times more than chance would.
const FEWEST_OVERTURNS: f64 = 3.0;
const BEYOND_CHANCE: f64 = 10.0;
/// A word whose vote is still open after this number of answers is taken never to settle.
const MOST_ANSWERS: u32 = 100;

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
    let answers = votes.of_word(word).answers;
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
