//! Automata as files: JSON, DOT, AT&T, ALMA and SVG.

mod alma;
mod att;
mod automaton;
mod dot;
mod draft;
pub(crate) mod json;
mod svg;
#[cfg(test)]
pub(crate) mod tests;
mod text;
pub(crate) mod values;

pub(crate) use automaton::read as read_json;
use clap::ValueEnum;
pub(crate) use text::decode;

use crate::catalog::{Document, Kind, Model};
use crate::error::{quote, suggest};
use crate::limits::Limits;
use crate::{Budget, Code, Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// JSON, with a list of transitions
    Json,
    /// JSON, with one matrix a symbol
    Matrices,
    /// Graphviz
    Dot,
    /// AT&T text, as OpenFst reads it
    Att,
    /// OpenFst's symbol table for the AT&T text (written only)
    Symbols,
    /// A picture (written only)
    Svg,
    /// ALMA's text (read only)
    Alma,
}

/// What the outputs along a Mealy or Moore machine's run give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Weigh {
    Sum,
    Last,
}

/// What a file may leave open.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    pub format: Option<Format>,
    /// A name, or a table in JSON. It takes the place of the file's own.
    pub semiring: Option<String>,
    pub weigh: Option<Weigh>,
    /// A JSON object from output to weight.
    pub outputs: Option<String>,
    /// The text of an OpenFst symbol table.
    pub symbols: Option<String>,
}

/// What every reader needs.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub limits: &'a Limits,
    pub budget: Budget<'a>,
}

/// The variant that `name` names.
pub(crate) fn choice<T: ValueEnum>(name: &str) -> Result<T> {
    T::from_str(name, true).map_err(|_| {
        let names =
            T::value_variants().iter().filter_map(|variant| Some(variant.to_possible_value()?.get_name().to_owned()));
        Code::InvalidRequest.because(format!(
            "{} is unknown; {}",
            quote(name),
            suggest(name, &names.collect::<Vec<_>>())
        ))
    })
}

fn malformed(detail: impl Into<String>) -> Error {
    Code::Malformed.because(detail)
}

fn on_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| error.at(format_args!("line {line}"))
}

/// By the first thing that is no comment. A row of AT&T text starts with a state's number, and
/// the first row of ALMA's is the alphabet.
fn recognise(text: &str) -> Result<Format> {
    if text.trim_start().starts_with(['{', '[']) {
        return Ok(Format::Json);
    }
    let Some((line, first)) = text::rows(text).next() else {
        return Err(malformed("there is no automaton: the input is empty"));
    };
    Ok(match first[0] {
        token if token.starts_with('{') => Format::Json,
        token if token.starts_with("/*") || dot::opens(token) => Format::Dot,
        _ if alma::fits(text) => Format::Alma,
        token if token.parse::<u64>().is_ok() => Format::Att,
        _ if alma::resembles(text) => Format::Alma,
        token => {
            return Err(on_line(line)(malformed(format!(
                "{} does not start JSON, DOT, AT&T or ALMA text",
                quote(token)
            ))));
        }
    })
}

pub(crate) fn read(bytes: &[u8], hints: &Hints, reader: Reader) -> Result<Model> {
    reader.limits.body(bytes.len())?;
    let text = decode(bytes)?;
    let kind = hints.semiring.as_deref().map(|text| values::semiring_text(text, reader)?.kind());
    let kind: Option<Kind> = kind.transpose().map_err(|error| error.at("semiring"))?;
    let document = match hints.format.map_or_else(|| recognise(&text), Ok)? {
        Format::Json | Format::Matrices => {
            json::parse(&text::without_comments(&text), reader, |json| read_json(json, kind))?
        }
        Format::Dot => dot::read(&text, kind, hints, reader)?,
        Format::Att => att::read(&text, kind, hints.symbols.as_deref(), reader)?,
        Format::Alma => alma::read(&text, kind, reader)?,
        Format::Svg | Format::Symbols => return Err(Code::Unsupported.because("this format is written, and not read")),
    };
    Model::new(document, reader.budget)
}

impl Format {
    pub fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::Matrices)
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json | Self::Matrices => "application/json",
            Self::Dot => "text/vnd.graphviz; charset=utf-8",
            Self::Att | Self::Symbols | Self::Alma => "text/plain; charset=utf-8",
            Self::Svg => "image/svg+xml",
        }
    }

    pub fn write(self, document: &Document) -> Result<String> {
        match self {
            Self::Json => Ok(automaton::transitions(document)),
            Self::Matrices => automaton::matrices(document),
            Self::Dot => Ok(dot::write(document)),
            Self::Att => att::write(document),
            Self::Symbols => att::symbol_table(&document.graph),
            Self::Svg => svg::write(document),
            Self::Alma => Err(Code::Unsupported.because("ALMA's format is read, and not written")),
        }
    }
}
