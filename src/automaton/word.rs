//! Alphabets, words, and a compact map from words.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use crate::error::{quote, suggest};
use crate::{Code, Result};

/// A place in an [`Alphabet`].
pub type Symbol = u32;

/// A sequence of symbols.
pub type Word = Vec<Symbol>;

/// The names of the symbols, in order. Cloning it is cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet(Arc<(Vec<String>, HashMap<String, Symbol>)>);

impl Alphabet {
    /// Fails if a name is empty or repeated.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Result<Self> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let mut places = HashMap::new();
        for (place, name) in (0..).zip(&names) {
            if name.is_empty() {
                return Err(Code::InvalidRequest.because(format!("alphabet[{place}]: a symbol cannot be empty")));
            }
            if places.insert(name.clone(), place).is_some() {
                return Err(Code::InvalidRequest.because(format!("alphabet[{place}]: {} is listed twice", quote(name))));
            }
        }
        Ok(Self(Arc::new((names, places))))
    }

    /// The name of each symbol.
    pub fn names(&self) -> &[String] {
        &self.0.0
    }

    /// The word whose symbols have these names.
    pub fn word(&self, names: &[impl AsRef<str>]) -> Result<Word> {
        names.iter().map(|name| self.symbol(name.as_ref())).collect()
    }

    /// The names of the symbols of `word`.
    ///
    /// # Panics
    /// If a symbol is not in the alphabet.
    pub fn spell(&self, word: &[Symbol]) -> Vec<&str> {
        word.iter().map(|&symbol| self.name(symbol)).collect()
    }

    pub(crate) fn len(&self) -> usize {
        self.names().len()
    }

    pub(crate) fn symbols(&self) -> std::ops::Range<Symbol> {
        0..self.len() as Symbol
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        &self.names()[symbol as usize]
    }

    pub(crate) fn symbol(&self, name: &str) -> Result<Symbol> {
        let unknown = || format!("{} is not in the alphabet; {}", quote(name), suggest(name, self.names()));
        self.0.1.get(name).copied().ok_or_else(|| Code::UnknownSymbol.because(unknown()))
    }

    pub(crate) fn check(&self, word: &[Symbol]) -> Result<()> {
        match word.iter().find(|symbol| !self.symbols().contains(symbol)) {
            Some(symbol) => Err(Code::UnknownSymbol.because(format!("symbol {symbol} is not among {}", self.len()))),
            None => Ok(()),
        }
    }

    /// Whether every symbol is one character, so that a word can be written as a plain string.
    pub(crate) fn is_letters(&self) -> bool {
        self.names().iter().all(|name| name.chars().nth(1).is_none())
    }

    /// A word for a message.
    pub(crate) fn show(&self, word: &[Symbol]) -> String {
        let shown: Vec<String> = word.iter().take(64).map(|&symbol| quote(self.name(symbol))).collect();
        format!("[{}{}]", shown.join(","), if word.len() > 64 { ",…" } else { "" })
    }
}

pub(crate) fn extended(word: &[Symbol], symbol: Symbol) -> Word {
    [word, &[symbol]].concat()
}

pub(crate) fn length_lex(a: &[Symbol], b: &[Symbol]) -> Ordering {
    (a.len(), a).cmp(&(b.len(), b))
}

/// The word at `index` in length-lexicographic order, over at least one symbol.
pub(crate) fn nth_word(mut index: u64, symbols: usize) -> Word {
    let mut word = Word::new();
    while index > 0 {
        word.push(((index - 1) % symbols as u64) as Symbol);
        index = (index - 1) / symbols as u64;
    }
    word.reverse();
    word
}

pub(crate) fn random_word(rng: &mut fastrand::Rng, length: usize, symbols: usize) -> Word {
    (0..length).map(|_| rng.u32(..symbols as Symbol)).collect()
}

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
        cells
            .iter()
            .for_each(|(prefix, suffix)| [prefix, suffix].iter().for_each(|part| joined.extend_from_slice(part)));
        let mut rest = &joined[..];
        let words: Vec<_> =
            cells.iter().filter_map(|(prefix, suffix)| rest.split_off(..prefix.len() + suffix.len())).collect();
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
