//! Automata as files, in JSON, DOT, AT&T, ALMA, SVG and Python; explanations; and the values of the API's messages.

mod alma;
mod att;
mod dot;
mod draft;
mod file;
pub(crate) mod json;
mod name;
mod output;
mod prose;
mod python;
mod reader;
mod svg;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod wording;

pub(crate) use file::{Imported, read};
pub(crate) use name::{Format, choice};
pub(crate) use output::{Output, Part};
pub(crate) use prose::explain;
pub(crate) use reader::{Hints, Reader, Warning, Weigh};
pub(crate) use text::decode;
