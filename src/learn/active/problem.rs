//! What a learner has from its user, and a count of what it has from its teacher.

use hashbrown::HashSet;

use crate::error::{Code, Result};
use crate::learn::evidence::Tally;
use crate::learn::options::Options;
use crate::model::word::{Alphabet, Symbol, Word};

/// A message names this many words.
const MOST_NAMED: usize = 5;

pub(crate) struct Problem {
    pub alphabet: Alphabet,
    pub options: Options,
    /// The limit of the options, or else the default.
    pub max_states: usize,
    pub tally: Tally,
    /// Whether every answer so far is the same.
    pub is_constant: bool,
    /// The words that the black box cannot answer.
    pub unanswerable: HashSet<Word>,
    /// The standard deviation of a measured answer, relative to its size, if repeats have shown one.
    pub jitter: f64,
}

impl Problem {
    pub fn new(alphabet: Alphabet, options: Options, default_max_states: usize) -> Result<Self> {
        for example in &options.examples {
            alphabet.check(example)?;
        }
        let max_states = options.max_states.unwrap_or(default_max_states);
        let unanswerable = HashSet::new();
        Ok(Self {
            alphabet,
            options,
            max_states,
            tally: Tally::default(),
            is_constant: true,
            unanswerable,
            jitter: 0.0,
        })
    }

    pub fn can_ask(&self, word: &[Symbol]) -> bool {
        !self.unanswerable.contains(word)
    }

    /// For words that the learner can do without.
    pub fn askable(&self, mut words: Vec<Word>) -> Vec<Word> {
        words.retain(|word| self.can_ask(word));
        words
    }

    /// Fails if some of `words`, which the learner needs, cannot be asked.
    pub fn check_askable(&self, words: &[Word]) -> Result<()> {
        let refused: Vec<&Word> = words.iter().filter(|word| !self.can_ask(word)).collect();
        if refused.is_empty() {
            return Ok(());
        }
        let named: Vec<String> = refused.iter().take(MOST_NAMED).map(|word| self.alphabet.show(word)).collect();
        let more = if refused.len() > MOST_NAMED { ", and more" } else { "" };
        Err(Code::Unanswerable.because(format!(
            "the learner needs the answer to {}{more}, and the black box has none. Give an answer, and the session goes \
             on. If failing is part of the behaviour, have the black box give a value for it.",
            named.join(", ")
        )))
    }
}
