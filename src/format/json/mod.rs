//! JSON: an exact reader, the two forms of an automaton, and the parts of the API's messages.

mod automaton;
pub(crate) mod message;
mod parse;
mod values;
mod write;

pub(crate) use automaton::{read_automaton, write_matrices, write_transitions};
pub(crate) use parse::{Fields, Json, OwnedFields, Parsed, invalid, parse};
pub(crate) use values::{SemiringJson, read_alphabet, read_facts, read_word, semiring_text};
pub(crate) use write::{Each, merged, to_json, word_json};
