//! Alphabets, words, and the set and the tree of known words.

mod alphabet;
mod names;
mod runs;
mod search;
mod set;
mod tree;
mod values;
mod words;

pub use alphabet::Alphabet;
pub(crate) use alphabet::show_names;
pub(crate) use names::Names;
pub(crate) use runs::{LONGEST_CYCLE, Run, longest_run};
pub(crate) use search::{Search, shortest_access};
pub(crate) use set::{LOOKUPS, WordId, WordSet};
pub(crate) use tree::{NodeId, PREFETCHED, ROOT, WordTree};
pub(crate) use values::{ValueOrigin, Values};
pub use words::{Symbol, Word};
pub(crate) use words::{
    alike, distinct, extended, greatest_length, length_lex, nth_word, random_word, sort_words, total_length,
    with_empty_word, without_prefixes,
};
