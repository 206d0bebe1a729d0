//! Facts in the order in which they came. Those that nobody has looked at yet are only packed into bytes.

use std::sync::OnceLock;

use crate::model::word::{Symbol, Word, WordMap};

#[derive(Default)]
pub(super) struct FactList {
    /// It is built when it is first needed, which it is not while the server teaches itself.
    map: OnceLock<WordMap<Box<str>>>,
    packed: Vec<u8>,
    packed_count: usize,
}

impl FactList {
    pub fn len(&self) -> usize {
        self.map.get().map_or(self.packed_count, WordMap::len)
    }

    pub fn map(&self) -> &WordMap<Box<str>> {
        self.map.get_or_init(|| {
            let mut map = WordMap::default();
            let mut rest = self.packed.as_slice();
            while let Ok(((word, answer), after)) = postcard::take_from_bytes::<(Word, &str)>(rest) {
                map.insert(&word, answer.into());
                rest = after;
            }
            map
        })
    }

    /// It takes the place of what was known.
    pub fn insert(&mut self, word: &[Symbol], answer: String) {
        self.map();
        self.packed = Vec::new();
        if let Some(map) = self.map.get_mut() {
            map.insert(word, answer.into());
        }
    }

    /// For a `word` that is not in the list.
    pub fn push(&mut self, word: &[Symbol], answer: String) {
        if self.map.get().is_some() {
            return self.insert(word, answer);
        }
        let packed = std::mem::take(&mut self.packed);
        self.packed = postcard::to_extend(&(word, answer), packed).expect("a fact is plain data");
        self.packed_count += 1;
    }
}
