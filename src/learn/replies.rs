//! Each answer of an unreliable teacher, and each refusal of a word, in the order in which they came.

use smallvec::SmallVec;

use crate::model::Answer;
use crate::model::word::{Symbol, Word, WordId, WordSet};

#[derive(Clone, Default)]
pub(crate) struct Replies {
    pub words: WordSet,
    /// The answer is `None` if the black box had none.
    log: Vec<(WordId, Option<Answer>)>,
    /// For each word, the places of its replies in the log.
    places: Vec<SmallVec<[usize; 2]>>,
    /// Whether any reply is an answer.
    pub has_answers: bool,
}

impl Replies {
    pub fn len(&self) -> usize {
        self.log.len()
    }

    pub fn get(&self, place: usize) -> (Word, Option<Answer>) {
        let (id, answer) = &self.log[place];
        (self.words.word(*id), answer.clone())
    }

    pub fn push(&mut self, word: &[Symbol], answer: Option<Answer>) {
        let id = self.words.insert(word);
        self.places.resize(self.words.len(), SmallVec::new());
        self.places[id].push(self.log.len());
        self.has_answers |= answer.is_some();
        self.log.push((id, answer));
    }

    /// Puts `answer` in place of every answer to `word`.
    #[cfg(feature = "server")]
    pub fn correct(&mut self, word: &[Symbol], answer: &Answer) {
        let Some(id) = self.words.find(word) else { return };
        for &place in &self.places[id] {
            if let Some(old) = &mut self.log[place].1 {
                old.clone_from(answer);
            }
        }
    }

    pub fn answers(&self, word: &[Symbol]) -> impl Iterator<Item = &Answer> {
        self.of(word).flatten()
    }

    /// Whether the black box has ever had no answer to `word`.
    #[cfg(feature = "server")]
    pub fn has_refusal(&self, word: &[Symbol]) -> bool {
        !self.log.is_empty() && self.of(word).any(Option::is_none)
    }

    fn of(&self, word: &[Symbol]) -> impl Iterator<Item = &Option<Answer>> {
        let places = self.words.find(word).map_or(&[][..], |id| &self.places[id]);
        places.iter().map(|&place| &self.log[place].1)
    }
}
