//! A compact map from words.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::words::{Symbol, Word};

/// Words interned in one buffer, each with a value, numbered in order of arrival.
pub(crate) struct WordMap<V> {
    symbols: Vec<Symbol>,
    /// Where each word ends in `symbols`, and its value.
    entries: Vec<(usize, V)>,
    /// Each word's hash is kept, so that growing does not read the words again.
    index: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl<V> Default for WordMap<V> {
    fn default() -> Self {
        Self { symbols: Vec::new(), entries: Vec::new(), index: HashTable::new(), hasher: Default::default() }
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<V> WordMap<V> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn word(&self, id: usize) -> &[Symbol] {
        &self.symbols[id.checked_sub(1).map_or(0, |before| self.entries[before].0)..self.entries[id].0]
    }

    pub fn value(&self, id: usize) -> &V {
        &self.entries[id].1
    }

    fn hash(&self, word: &[Symbol]) -> u32 {
        self.hasher.hash_one(word) as u32
    }

    fn find(&self, word: &[Symbol]) -> (u32, Option<usize>) {
        let hash = self.hash(word);
        let found = self.index.find(spread(hash), |&(other, id)| other == hash && self.word(id as usize) == word);
        (hash, found.map(|&(_, id)| id as usize))
    }

    pub fn get(&self, word: &[Symbol]) -> Option<&V> {
        self.find(word).1.map(|id| self.value(id))
    }

    /// The value of each prefix and suffix joined. In a large map every step of a lookup misses the
    /// cache, so each step is taken for all the words before the next, and the misses overlap.
    pub fn get_all(&self, cells: &[(&[Symbol], &[Symbol])]) -> Vec<Option<&V>> {
        let mut joined = Word::with_capacity(cells.iter().map(|(prefix, suffix)| prefix.len() + suffix.len()).sum());
        let mut spans = Vec::with_capacity(cells.len());
        for (prefix, suffix) in cells {
            let start = joined.len();
            joined.extend_from_slice(prefix);
            joined.extend_from_slice(suffix);
            spans.push(start..joined.len());
        }
        let words: Vec<&[Symbol]> = spans.into_iter().map(|span| &joined[span]).collect();
        let hashes: Vec<u32> = words.iter().map(|word| self.hash(word)).collect();
        let ids: Vec<_> =
            hashes.iter().map(|&hash| self.index.find(spread(hash), |&(other, _)| other == hash)).collect();
        let found: Vec<_> =
            ids.iter().map(|id| id.map(|&(_, id)| (self.word(id as usize), self.value(id as usize)))).collect();
        // Reading both ends of each word brings it into the cache.
        std::hint::black_box(
            found
                .iter()
                .flatten()
                .fold(0, |touched, (word, _)| touched ^ word.first().unwrap_or(&0) ^ word.last().unwrap_or(&0)),
        );
        let confirm = |(found, word): (Option<(&[Symbol], _)>, &[Symbol])| {
            found.and_then(|(candidate, value)| if candidate == word { Some(value) } else { self.get(word) })
        };
        found.into_iter().zip(words).map(confirm).collect()
    }

    /// Returns the value that was replaced. A word keeps its number.
    pub fn insert(&mut self, word: &[Symbol], value: V) -> Option<V> {
        let (hash, found) = self.find(word);
        if let Some(id) = found {
            return Some(std::mem::replace(&mut self.entries[id].1, value));
        }
        self.index.insert_unique(spread(hash), (hash, self.entries.len() as u32), |&(hash, _)| spread(hash));
        self.symbols.extend(word);
        self.entries.push((self.symbols.len(), value));
        None
    }
}
