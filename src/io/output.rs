//! How a user wants an automaton written.

use clap::ValueEnum;

use super::name::Format;
use super::reader::Reader;
use super::svg::Hidden;
use crate::catalog::Document;
use crate::error::{Code, Result};

/// What a picture may leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Part {
    /// A machine's states that nothing leads out of, and the arrows into them
    Sink,
    /// The arrows from a state to itself
    Loops,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Output {
    pub format: Format,
    pub hidden: Hidden,
}

impl Output {
    pub const JSON: Self = Self { format: Format::Json, hidden: Hidden { sink: false, loops: false } };

    /// Only a picture may `hide` anything, because any other format must read back as the same automaton.
    pub fn new(format: Format, hide: &[Part]) -> Result<Self> {
        if !hide.is_empty() && format != Format::Svg {
            return Err(Code::InvalidRequest.because("hide is for a picture, so it needs the format \"svg\""));
        }
        Ok(Self { format, hidden: Hidden { sink: hide.contains(&Part::Sink), loops: hide.contains(&Part::Loops) } })
    }

    /// The names and values of the flags or parameters that ask for it.
    pub fn parameters(self) -> Vec<(&'static str, String)> {
        let parts = [(self.hidden.sink, "sink"), (self.hidden.loops, "loops")];
        let hidden: Vec<&str> = parts.into_iter().filter_map(|(is_hidden, name)| is_hidden.then_some(name)).collect();
        let mut parameters = vec![("format", self.format.name())];
        if !hidden.is_empty() {
            parameters.push(("hide", hidden.join(",")));
        }
        parameters
    }

    pub fn write(self, document: &Document, reader: Reader) -> Result<String> {
        if self.format != Format::Matrices && matches!(self.format.family(), Format::Json | Format::Dot | Format::Att) {
            reader.limits.computation_memory().check("writing the automaton", document.graph.spelled_bytes())?;
        }
        self.format.write_within(document, self.hidden, reader.budget)
    }

    /// With a mark that the hypothesis is not a result, in each format that has room for one.
    pub fn write_unfinished(self, document: &Document, reader: Reader) -> Result<String> {
        let text = self.write(document, reader)?;
        Ok(match self.format {
            Format::Json | Format::Matrices => text.replacen('{', r#"{"unfinished":true,"#, 1),
            Format::Dot => text.replacen('\n', "\n  // unfinished\n", 1),
            Format::Svg => text.replacen('>', "><title>unfinished</title>", 1),
            Format::Python => format!("# unfinished\n{text}"),
            _ => text,
        })
    }
}
