//! What a session has heard beside its facts: each answer of an unreliable teacher, and each word that has none.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use crate::model::word::{Symbol, Word, WordMap};

/// What came of asking a word once. It is stored.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Asking {
    pub ticket: Option<u64>,
    pub word: Word,
    /// `None` if the black box cannot answer the word.
    pub answer: Option<String>,
}

#[derive(Default)]
pub(crate) struct Askings {
    /// In the order in which they came.
    log: Vec<Asking>,
    /// Both give places in the log.
    by_word: WordMap<Vec<usize>>,
    by_ticket: HashMap<u64, usize>,
}

impl Askings {
    pub fn len(&self) -> usize {
        self.log.len()
    }

    pub fn since(&self, first: usize) -> &[Asking] {
        &self.log[first..]
    }

    pub fn push(&mut self, asking: Asking) {
        let mut places = self.by_word.get(&asking.word).cloned().unwrap_or_default();
        places.push(self.log.len());
        self.by_word.insert(&asking.word, places);
        if let Some(ticket) = asking.ticket {
            self.by_ticket.insert(ticket, self.log.len());
        }
        self.log.push(asking);
    }

    /// Puts `answer` in place of every answer to `word`.
    pub fn correct(&mut self, word: &[Symbol], answer: &str) {
        for &place in self.by_word.get(word).into_iter().flatten() {
            if let Some(old) = &mut self.log[place].answer {
                answer.clone_into(old);
            }
        }
    }

    pub fn with_ticket(&self, ticket: u64) -> Option<&Asking> {
        self.by_ticket.get(&ticket).map(|&place| &self.log[place])
    }

    /// Each word once, in the order of their first askings.
    pub fn words(&self) -> impl Iterator<Item = &[Symbol]> {
        (0..self.by_word.len()).map(|id| self.by_word.word(id))
    }

    fn of(&self, word: &[Symbol]) -> impl Iterator<Item = &Asking> {
        self.by_word.get(word).into_iter().flatten().map(|&place| &self.log[place])
    }

    pub fn answers(&self, word: &[Symbol]) -> impl Iterator<Item = &str> {
        self.of(word).filter_map(|asking| asking.answer.as_deref())
    }

    /// Whether the black box has ever had no answer to `word`.
    pub fn has_refusal(&self, word: &[Symbol]) -> bool {
        !self.log.is_empty() && self.of(word).any(|asking| asking.answer.is_none())
    }
}
