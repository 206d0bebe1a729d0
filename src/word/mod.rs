//! Alphabets, words, and the map of known words.

mod alphabet;
mod map;
mod words;

pub use alphabet::Alphabet;
pub(crate) use map::WordMap;
pub use words::{Symbol, Word};
pub(crate) use words::{distinct, extended, length_lex, nth_word, random_word, total_length, with_empty_word};
