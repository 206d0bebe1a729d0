//! Reads a file in any format, and writes one.

use super::json::{self, read_automaton, semiring_text, write_matrices, write_transitions};
use super::name::{Format, not_written};
use super::reader::{Hints, Reader, malformed, on_line};
use super::svg::{self, Hidden};
use super::text::{self, decode};
use super::{alma, att, dot};
use crate::catalog::{Document, Kind, Model};
use crate::error::{Code, Result, quote};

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

fn hinted_kind(hints: &Hints, reader: Reader) -> Result<Option<Kind>> {
    let Some(model) = hints.model.filter(|model| model.machine().is_some()) else {
        let kind = hints.semiring.as_deref().map(|text| Kind::new(semiring_text(text, reader)?));
        return kind.transpose().map_err(|error| error.at("semiring"));
    };
    if hints.semiring.is_some() || hints.weigh.is_some() || hints.outputs.is_some() {
        let detail =
            format!("the model {} keeps its outputs as text, so it takes no semiring, weigh or outputs", model.name());
        return Err(Code::InvalidRequest.because(detail));
    }
    Kind::named(model.name()).map(Some)
}

pub(crate) fn read(bytes: &[u8], hints: &Hints, reader: Reader) -> Result<Model> {
    reader.limits.body(bytes.len())?;
    let text = decode(bytes)?;
    let kind = hinted_kind(hints, reader)?;
    let format = match hints.format {
        Some(format) => format,
        None => recognise(&text)?,
    };
    if let Some(kind) = &kind {
        format.check_fits(kind)?;
    }
    if hints.start.is_some() && format != Format::Dot {
        return Err(Code::InvalidRequest.because("start is for a DOT file; this format names its own start"));
    }
    let document = match format {
        Format::Json | Format::Matrices => {
            json::parse(&text::without_comments(&text), reader, |json| read_automaton(json, kind))?
        }
        Format::Dot => dot::read(&text, kind, hints, reader)?,
        Format::Att => att::read(&text, kind, hints.symbols.as_deref(), reader)?,
        Format::Alma => alma::read(&text, kind, reader)?,
        Format::Svg | Format::Symbols => return Err(Code::Unsupported.because("this format is written, and not read")),
    };
    Model::new(document, reader.budget)
}

impl Format {
    /// Fails if it has no way to say a model of this `kind`.
    pub fn check_fits(self, kind: &Kind) -> Result<()> {
        if kind.machine().is_some() && !matches!(self, Self::Json | Self::Dot | Self::Svg) {
            let detail =
                format!("the format {} is for weighted automata; a machine has json, dot and svg", quote(&self.name()));
            return Err(Code::Unsupported.because(detail));
        }
        Ok(())
    }

    pub fn write(self, document: &Document) -> Result<String> {
        self.check_fits(&document.kind)?;
        match self {
            Self::Json => Ok(write_transitions(document)),
            Self::Matrices => write_matrices(document),
            Self::Dot => Ok(dot::write(document)),
            Self::Att => att::write(document),
            Self::Symbols => att::symbol_table(&document.graph),
            Self::Svg => svg::write(document, Hidden::default()),
            Self::Alma => Err(not_written()),
        }
    }
}
