//! JSON: an exact reader, the two forms of an automaton, and the parts of the API's messages.

mod answer;
mod automaton;
mod infinity;
mod machine;
pub(crate) mod message;
mod parse;
mod values;
mod write;

pub(crate) use answer::{ANSWER_FIELDS, answer_entry, answer_json, read_askings, read_facts, read_given_answer};
pub(crate) use automaton::{read_automaton, write_matrices, write_transitions};
pub(crate) use parse::{Fields, Json, OwnedFields, Parsed, invalid, parse};
pub(crate) use values::{SemiringJson, read_alphabet, read_word, semiring_text};
pub(crate) use write::{Each, merged, to_json, word_json};
