//! What a session knows: the answer to each word.

use hashbrown::HashMap;

use super::config::Settings;
use crate::catalog::Fact;
use crate::error::{Code, Error, Result, quote};
use crate::word::{Word, WordMap};

/// In the order in which they came.
pub(crate) type Facts = WordMap<Box<str>>;

/// Those of `given` that are not `known`, each once. A second, different answer for a word is refused.
pub(crate) fn new_facts(known: &Facts, given: &[Fact], settings: &Settings) -> Result<Vec<Fact>> {
    let mut earlier: HashMap<&Word, &str> = HashMap::new();
    let mut new = Vec::new();
    for (word, answer) in given {
        let first = match known.get(word) {
            Some(first) => Some(first.as_ref()),
            None => earlier.insert(word, answer),
        };
        match first {
            None => new.push((word.clone(), answer.clone())),
            Some(first) if settings.kind.same(first, answer) => {}
            Some(first) => return Err(conflict(settings, word, first, answer)),
        }
    }
    Ok(new)
}

fn conflict(settings: &Settings, word: &Word, first: &str, second: &str) -> Error {
    Code::ConflictingAnswer.because(format!(
        "the word {} has the {} {}, and this answer gives it {}. If the first is wrong, send a correction",
        settings.alphabet.show(word),
        settings.kind.answer_noun(),
        quote(first),
        quote(second)
    ))
}
