//! The answers as they were written, so that each candidate can read them in its own way.

use hashbrown::HashMap;

use crate::model::word::{Symbol, Word};

#[derive(Default)]
pub(super) struct Record {
    /// In the order in which they came. `None` if the black box has no answer.
    heard: Vec<(Word, Option<Box<str>>)>,
}

impl Record {
    pub fn push(&mut self, word: &[Symbol], answer: Option<&str>) {
        self.heard.push((word.to_vec(), answer.map(Box::from)));
    }

    pub fn len(&self) -> usize {
        self.heard.len()
    }

    pub fn all(&self) -> impl Iterator<Item = (&[Symbol], Option<&str>)> {
        self.heard.iter().map(|(word, answer)| (word.as_slice(), answer.as_deref()))
    }

    pub fn answered(&self) -> impl Iterator<Item = (&[Symbol], &str)> {
        self.all().filter_map(|(word, answer)| Some((word, answer?)))
    }

    /// The latest that was heard of each word.
    pub fn index(&self) -> HashMap<&[Symbol], Option<&str>> {
        self.all().collect()
    }
}
