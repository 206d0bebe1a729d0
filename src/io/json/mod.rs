//! JSON: an exact reader, and the forms of an automaton and of a machine.

mod automaton;
mod form;
mod infinity;
mod machine;
mod parse;
mod values;
mod write;

pub(crate) use automaton::{read_model, write_matrices, write_transitions};
pub(crate) use form::{SHAPE_FIELDS, ShapeJson, with_shape};
pub(crate) use parse::{Json, Parsed, invalid, parse};
pub(crate) use values::{read_alphabet, semiring_text};
pub(crate) use write::to_json;

#[cfg(feature = "server")]
pub(crate) use {
    machine::machine_json, parse::Fault, parse::Fields, parse::OwnedFields, values::SemiringJson, values::read_kind,
    values::read_weight, values::with_tolerance, write::Each,
};
