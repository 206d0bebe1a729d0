//! A compact set of words, each with an id.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::words::{Symbol, Word};

/// A word's place in a [`WordSet`]. Words are numbered in order of arrival.
pub(crate) type WordId = usize;

/// [`WordSet::find_all`] is fastest with about this many words.
pub(crate) const LOOKUPS: usize = 256;

/// A symbol is packed seven bits to a byte, the lowest first. This bit says that another byte follows.
const CONTINUES: u8 = 0x80;
const BITS_A_BYTE: u32 = 7;

/// A word this long is packed without an allocation.
const SHORT_WORD: usize = 64;

/// The words lie packed in one buffer. Over up to 128 symbols, each symbol takes one byte.
#[derive(Clone, Default)]
pub(crate) struct WordSet {
    bytes: Vec<u8>,
    /// Where each word ends in `bytes`.
    ends: Vec<usize>,
    /// Each word's hash and id. The hash is kept, so that growing does not read the words again.
    index: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

/// Writes each symbol as one byte, and says whether all of them fit.
#[inline]
fn narrow(word: &[Symbol], bytes: &mut [u8]) -> bool {
    let mut widest = 0;
    for (byte, &symbol) in bytes.iter_mut().zip(word) {
        *byte = symbol as u8;
        widest |= symbol;
    }
    widest < CONTINUES.into()
}

/// Has `read` look at the packed word.
#[inline]
fn with_packed<T>(word: &[Symbol], read: impl FnOnce(&[u8]) -> T) -> T {
    let mut short = [0; SHORT_WORD];
    if word.len() <= SHORT_WORD && narrow(word, &mut short) {
        return read(&short[..word.len()]);
    }
    let mut packed = vec![0; word.len()];
    if !narrow(word, &mut packed) {
        packed = pack_wide(word);
    }
    read(&packed)
}

fn pack_wide(word: &[Symbol]) -> Vec<u8> {
    let mut packed = Vec::with_capacity(2 * word.len());
    for &symbol in word {
        let mut rest = symbol;
        while rest >= CONTINUES.into() {
            packed.push(rest as u8 | CONTINUES);
            rest >>= BITS_A_BYTE;
        }
        packed.push(rest as u8);
    }
    packed
}

fn unpack(packed: &[u8]) -> Word {
    if packed.is_ascii() {
        return packed.iter().map(|&byte| byte.into()).collect();
    }
    let symbol =
        |bytes: &[u8]| bytes.iter().rev().fold(0, |high, byte| high << BITS_A_BYTE | Symbol::from(byte & !CONTINUES));
    packed.split_inclusive(|byte| byte & CONTINUES == 0).map(symbol).collect()
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl WordSet {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn word(&self, id: WordId) -> Word {
        unpack(self.packed(id))
    }

    /// Folds the symbols of a word, without a copy of it.
    #[inline]
    pub fn fold<T>(&self, id: WordId, start: T, mut step: impl FnMut(T, Symbol) -> T) -> T {
        let packed = self.packed(id);
        if packed.is_ascii() {
            return packed.iter().fold(start, |so_far, &byte| step(so_far, byte.into()));
        }
        unpack(packed).into_iter().fold(start, step)
    }

    pub fn find(&self, word: &[Symbol]) -> Option<WordId> {
        with_packed(word, |packed| self.find_packed(packed, self.hash(packed)))
    }

    /// The id of each prefix and suffix joined. In a large set every step of a lookup misses the
    /// cache, so each step is taken for all the words before the next, and the misses overlap.
    pub fn find_all(&self, cells: &[(&[Symbol], &[Symbol])]) -> Vec<Option<WordId>> {
        let mut symbols = Word::with_capacity(cells.iter().map(|(prefix, suffix)| prefix.len() + suffix.len()).sum());
        let mut spans = Vec::with_capacity(cells.len());
        for (prefix, suffix) in cells {
            let start = symbols.len();
            symbols.extend_from_slice(prefix);
            symbols.extend_from_slice(suffix);
            spans.push(start..symbols.len());
        }
        let mut joined = vec![0; symbols.len()];
        if !narrow(&symbols, &mut joined) {
            return spans.into_iter().map(|span| self.find(&symbols[span])).collect();
        }
        let words: Vec<&[u8]> = spans.into_iter().map(|span| &joined[span]).collect();
        let hashes: Vec<u32> = words.iter().map(|word| self.hash(word)).collect();
        let likely =
            |&hash: &u32| self.index.find(spread(hash), |&(other, _)| other == hash).map(|&(_, id)| id as WordId);
        let ids: Vec<Option<WordId>> = hashes.iter().map(likely).collect();
        let found: Vec<&[u8]> = ids.iter().map(|id| id.map_or(&[][..], |id| self.packed(id))).collect();
        // Reading each word brings it into the cache.
        std::hint::black_box(found.iter().fold(0, |touched, word| touched ^ word.last().unwrap_or(&0)));
        let confirm = |place: usize| match ids[place] {
            Some(_) if found[place] != words[place] => self.find_packed(words[place], hashes[place]),
            id => id,
        };
        (0..cells.len()).map(confirm).collect()
    }

    /// Brings the places of a few `words` in the index into the cache, with their misses side by side.
    #[cfg(feature = "server")]
    pub fn prefetch(&self, words: &[Word]) {
        let hashes: Vec<u32> = words.iter().map(|word| with_packed(word, |packed| self.hash(packed))).collect();
        let is_there = |hash: &&u32| self.index.find(spread(**hash), |(other, _)| other == *hash).is_some();
        std::hint::black_box(hashes.iter().filter(is_there).count());
    }

    /// Gives the id of `word`. A new word gets the next one.
    pub fn insert(&mut self, word: &[Symbol]) -> WordId {
        with_packed(word, |packed| self.insert_packed(packed))
    }

    fn insert_packed(&mut self, packed: &[u8]) -> WordId {
        let hash = self.hash(packed);
        if let Some(id) = self.find_packed(packed, hash) {
            return id;
        }
        let id = self.len();
        self.index.insert_unique(spread(hash), (hash, id as u32), |&(hash, _)| spread(hash));
        self.bytes.extend_from_slice(packed);
        self.ends.push(self.bytes.len());
        id
    }

    fn packed(&self, id: WordId) -> &[u8] {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[id]]
    }

    fn hash(&self, packed: &[u8]) -> u32 {
        self.hasher.hash_one(packed) as u32
    }

    fn find_packed(&self, packed: &[u8], hash: u32) -> Option<WordId> {
        let found = self.index.find(spread(hash), |&(other, id)| other == hash && self.packed(id as WordId) == packed);
        found.map(|&(_, id)| id as WordId)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_of_any_symbols_come_back_under_their_ids() {
        let mut rng = fastrand::Rng::with_seed(1);
        let symbols = [0, 1, 127, 128, 255, 16_383, 16_384, Symbol::MAX];
        let mut set = WordSet::default();
        let mut listed: Vec<Word> = Vec::new();
        for _ in 0..3000 {
            let word: Word = (0..rng.usize(..5)).map(|_| symbols[rng.usize(..symbols.len())]).collect();
            let known = listed.iter().position(|other| *other == word);
            assert_eq!(set.find(&word), known);
            assert_eq!(set.find_all(&[word.split_at(word.len() / 2)]), [known]);
            assert_eq!(set.insert(&word), known.unwrap_or(listed.len()));
            listed.extend(known.is_none().then_some(word));
        }
        assert!((0..set.len()).map(|id| set.word(id)).eq(listed));
    }
}
