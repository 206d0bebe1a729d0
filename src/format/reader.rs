//! What every reader is given, and how it refuses.

use clap::ValueEnum;

use super::name::Format;
use crate::budget::Budget;
use crate::catalog::ModelName;
use crate::error::{Code, Error};
use crate::limits::Limits;

/// What every reader needs.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub limits: &'a Limits,
    pub budget: Budget<'a>,
}

/// What a file may leave open.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    pub format: Option<Format>,
    pub model: Option<ModelName>,
    /// The id or the label of the start state in a DOT file.
    pub start: Option<String>,
    /// A name, or a table in JSON. It takes the place of the file's own.
    pub semiring: Option<String>,
    pub weigh: Option<Weigh>,
    /// A JSON object from output to weight.
    pub outputs: Option<String>,
    /// The text of an OpenFst symbol table.
    pub symbols: Option<String>,
}

/// What the outputs along a Mealy or Moore machine's run give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Weigh {
    Sum,
    Last,
}

pub(super) fn malformed(detail: impl Into<String>) -> Error {
    Code::Malformed.because(detail)
}

pub(super) fn on_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| error.at(format_args!("line {line}"))
}
