//! What every reader is given, and how it refuses.

use serde::{Deserialize, Serialize};

use super::name::Format;
use crate::budget::Budget;
use crate::error::{Code, Error, quote};
use crate::limits::Limits;
use crate::model::machine::MachineKind;
use crate::named::Named;

/// What every reader needs.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub limits: &'a Limits,
    pub budget: Budget<'a>,
}

impl Reader<'static> {
    /// With the default limits, and all the time that it needs.
    pub fn unhurried() -> Self {
        Self { limits: &Limits::DEFAULT, budget: Budget::unlimited() }
    }
}

/// What a file may leave open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hints {
    /// Without it, the format is recognised.
    pub format: Option<Format>,
    /// Reads the file as this kind of machine. Without it, a DOT file is read as a weighted automaton.
    pub machine: Option<MachineKind>,
    /// The id or the label of the start state in a DOT file.
    pub start: Option<String>,
    /// A name, or a table in JSON. It takes the place of the file's own.
    pub semiring: Option<String>,
    /// For a machine that is read as a weighted automaton.
    pub weigh: Option<Weigh>,
    /// A JSON object from output to weight.
    pub outputs: Option<String>,
    /// The text of an OpenFst symbol table.
    pub symbols: Option<String>,
}

/// What the outputs along a Mealy or Moore machine's run give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weigh {
    /// They are added up.
    Sum,
    /// The last one is the weight.
    Last,
}

impl Named for Weigh {
    const ALL: &[(Self, &str, &str)] = &[(Self::Sum, "sum", "Add them up"), (Self::Last, "last", "Take the last one")];
}

/// Something that a user should know about a file or a result.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name, such as `assumed_semiring`.
    pub code: String,
    /// What to do about it.
    pub detail: String,
}

impl Warning {
    pub(crate) fn new(code: &str, detail: impl Into<String>) -> Self {
        Self { code: code.into(), detail: detail.into() }
    }

    pub(super) fn unused_outputs() -> Self {
        Self::new("unused_option", "The file is no Mealy or Moore machine, so outputs and weigh have no effect.")
    }
}

/// For a file that is well-formed, and holds something that we do not read.
pub(super) fn unsupported(detail: impl Into<String>) -> Error {
    Code::Unsupported.because(detail)
}

pub(super) fn transducer(input: &str, output: &str) -> Error {
    unsupported(format!(
        "the input label {} and the output label {} differ, and a transducer is no weighted automaton; project it first",
        quote(input),
        quote(output)
    ))
}

pub(super) fn several_automata() -> Error {
    unsupported("another automaton begins here, and a file may not hold several; split it")
}

pub(super) fn buchi(writer: &str) -> Error {
    unsupported(format!(
        "this is a Büchi automaton, {writer}. It reads infinite words, and gives finite ones no weight"
    ))
}

pub(super) fn malformed(detail: impl Into<String>) -> Error {
    Code::Malformed.because(detail)
}

pub(super) fn on_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| error.at(format_args!("line {line}"))
}
