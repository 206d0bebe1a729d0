//! The symbols of a black box, by name and by number.

use std::sync::Arc;

use hashbrown::HashMap;

use super::words::{Symbol, Word};
use crate::error::{Code, Result, quote, suggest};

/// The names of the symbols, in order. Cloning it is cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet(Arc<Symbols>);

#[derive(Debug, PartialEq, Eq)]
struct Symbols {
    names: Vec<String>,
    places: HashMap<String, Symbol>,
    /// In bytes.
    longest_name: usize,
}

/// A message shows this many symbols of a word.
const MOST_SHOWN: usize = 64;
/// In JSON, each name has two quotes and a comma.
#[cfg(feature = "server")]
const AROUND_A_NAME: usize = 3;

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
        let longest_name = names.iter().map(String::len).max().unwrap_or(0);
        Ok(Self(Arc::new(Symbols { names, places, longest_name })))
    }

    /// The name of each symbol.
    pub fn names(&self) -> &[String] {
        &self.0.names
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

    /// As [`spell`](Self::spell), for a word that outlives the alphabet.
    pub(crate) fn owned_names(&self, word: &[Symbol]) -> Vec<String> {
        word.iter().map(|&symbol| self.name(symbol).to_owned()).collect()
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

    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.places.contains_key(name)
    }

    pub(crate) fn find(&self, name: &str) -> Option<Symbol> {
        self.0.places.get(name).copied()
    }

    pub(crate) fn symbol(&self, name: &str) -> Result<Symbol> {
        let unknown = || format!("{} is not in the alphabet; {}", quote(name), suggest(name, self.names()));
        self.find(name).ok_or_else(|| Code::UnknownSymbol.because(unknown()))
    }

    pub(crate) fn check(&self, word: &[Symbol]) -> Result<()> {
        match word.iter().find(|symbol| !self.symbols().contains(symbol)) {
            Some(symbol) => Err(Code::UnknownSymbol.because(format!("symbol {symbol} is not among {}", self.len()))),
            None => Ok(()),
        }
    }

    /// The symbols that `other` has too. Fails if there is none.
    #[cfg(feature = "server")]
    pub(crate) fn shared_with(&self, other: &Self) -> Result<Self> {
        let shared = Self::new(self.names().iter().filter(|name| other.has(name)))?;
        if shared.len() == 0 && self != other {
            return Err(Code::InvalidRequest.because("the alphabets have no symbol in common"));
        }
        Ok(shared)
    }

    /// Whether every symbol is one character, so that a word can be written as a plain string.
    pub(crate) fn is_letters(&self) -> bool {
        self.names().iter().all(|name| name.chars().nth(1).is_none())
    }

    /// About the size of `word` as JSON.
    #[cfg(feature = "server")]
    pub(crate) fn spelled_bytes(&self, word: &[Symbol]) -> usize {
        word.iter().map(|&symbol| self.name(symbol).len() + AROUND_A_NAME).sum()
    }

    /// The most [`spelled_bytes`](Self::spelled_bytes) of a word of this `length`.
    #[cfg(feature = "server")]
    pub(crate) fn most_spelled_bytes(&self, length: usize) -> usize {
        length.saturating_mul(self.0.longest_name + AROUND_A_NAME)
    }

    /// A word for a message.
    pub(crate) fn show(&self, word: &[Symbol]) -> String {
        show_names(&self.spell(&word[..word.len().min(MOST_SHOWN + 1)]))
    }
}

/// A list of symbols or outputs, for a message.
pub(crate) fn show_names(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<String> = names.iter().take(MOST_SHOWN).map(|name| quote(name.as_ref())).collect();
    format!("[{}{}]", shown.join(","), if names.len() > MOST_SHOWN { ",…" } else { "" })
}
