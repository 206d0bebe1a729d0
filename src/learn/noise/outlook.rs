//! When wrong answers end a run.

use super::beliefs::Beliefs;
use super::rate::RISK;
use super::votes::{Overturn, Votes};
use crate::error::{Code, Error, Result, quote};
use crate::model::machine::mask_advice;
use crate::model::word::{Alphabet, Symbol, Word, extended};

/// A system is taken to have changed when it overturns several beliefs, and many times more than chance would.
const FEWEST_OVERTURNS: usize = 3;
const BEYOND_CHANCE: f64 = 10.0;
/// The last of those words must then keep to their new answers, over this number of answers.
const ANSWERS_TO_A_CHANGE: u32 = 48;
/// A word does not keep to its answer if it has this share of others, and twice the share of all words.
const UNSTEADY: f64 = 0.08;
/// It may yet turn out to have two real replies, until it has had this number of answers.
const ANSWERS_TO_GIVE_UP: u32 = 200;
const MOST_CONTROLS: usize = 64;
const ANSWERS_TO_A_CONTROL: u32 = 24;
/// A word whose vote is still open after this number of answers is taken never to settle.
const MOST_ANSWERS: u32 = 100;
/// A believed word is asked more often than that if its reply may vary, and its lead may be short just then.
const MOST_ANSWERS_IF_BELIEVED: u32 = 400;

/// Fails if asking again is of no more use. First it gives the question that tells a change from an unsteady answer.
pub(super) fn check_outlook(beliefs: &Beliefs, alphabet: &Alphabet) -> Result<Vec<Word>> {
    let votes = &beliefs.votes;
    if votes.rate.is_too_high() {
        let percent = 100 * votes.rate.changes / votes.rate.votes;
        return Err(too_noisy(votes, format!("{percent}% of them differ from the last answer to the same word")));
    }
    let by_chance = BEYOND_CHANCE * RISK * votes.words.len() as f64;
    let overturns: Vec<&Overturn> = votes.overturns.iter().filter(|overturn| !overturn.is_variation).collect();
    let count = overturns.len();
    if count < FEWEST_OVERTURNS + by_chance as usize {
        return Ok(Vec::new());
    }
    let latest = &overturns[count - FEWEST_OVERTURNS..];
    for Overturn { word, .. } in latest {
        let question = beliefs.until_answered(word, ANSWERS_TO_A_CHANGE);
        if !question.is_empty() {
            return Ok(question);
        }
    }
    let least = UNSTEADY.max(votes.rate.changes as f64 / votes.rate.votes as f64);
    if let Some(Overturn { word, old, new, .. }) = latest.iter().find(|overturn| votes.unsteadiness(overturn) >= least)
    {
        let mut question = if beliefs.facts.kind.is_mealy() { controls(word, beliefs, alphabet) } else { Vec::new() };
        question.extend(beliefs.until_answered(word, ANSWERS_TO_GIVE_UP));
        if !question.is_empty() {
            return Ok(question);
        }
        let sign =
            format!("the word {} keeps switching between {} and {}", alphabet.show(word), quote(old), quote(new));
        let sign = sign + ", so its reply or the state that it reaches may be random";
        return Err(too_noisy(votes, sign));
    }
    let Overturn { word, old, new, .. } = overturns[count - 1];
    Err(Code::SystemChanged.because(format!(
        "the black box has changed for good: {count} words that had settled on one answer have now settled on another. \
         The word {} gave {} and now gives {}. The old answers no longer hold, so start a new session.",
        alphabet.show(word),
        quote(old),
        quote(new)
    )))
}

/// `word` with other last inputs. Early in a run, only these can show that the black box does not err everywhere.
fn controls(word: &[Symbol], beliefs: &Beliefs, alphabet: &Alphabet) -> Vec<Word> {
    let words = alphabet.symbols().take(MOST_CONTROLS).map(|symbol| extended(&word[..word.len() - 1], symbol));
    words.flat_map(|word| beliefs.until_answered(&word, ANSWERS_TO_A_CONTROL)).collect()
}

/// Fails if `word` has been asked too often to be asked again.
pub(super) fn check_patience(votes: &Votes, word: &[Symbol], alphabet: &Alphabet) -> Result<()> {
    let answers = votes.of_word(word).answers;
    let standing = votes.standing(word);
    let is_believed = standing.believed == votes.steps(word);
    let most = if is_believed { MOST_ANSWERS_IF_BELIEVED } else { MOST_ANSWERS };
    if answers >= most && standing.lead < votes.rate.lead() {
        return Err(too_noisy(votes, format!("the word {} has had {answers}, and none leads", alphabet.show(word))));
    }
    Ok(())
}

fn too_noisy(votes: &Votes, sign: String) -> Error {
    let advice = votes.switches().find_map(|[first, second]| mask_advice(&first, &second));
    let advice = advice.as_deref().unwrap_or(
        "Check that each word starts afresh, and that no answer holds a time or a counter. Measured numbers need the \
         semiring real, or costs with a tolerance",
    );
    Code::TooNoisy.because(format!("the answers are too noisy to settle: {sign}. {advice}."))
}
