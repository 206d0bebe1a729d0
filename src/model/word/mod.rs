//! Alphabets, words, and the map and the tree of known words.

mod alphabet;
mod map;
mod names;
mod search;
mod tree;
mod words;

pub use alphabet::Alphabet;
pub(crate) use alphabet::show_names;
pub(crate) use map::WordMap;
pub(crate) use names::Names;
pub(crate) use search::Search;
pub(crate) use tree::{NodeId, ROOT, WordTree};
pub use words::{Symbol, Word};
pub(crate) use words::{
    distinct, extended, length_lex, nth_word, random_word, total_length, with_empty_word, without_prefixes,
};
