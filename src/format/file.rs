//! Reads a file in any format, and writes one.

use super::json::{self, read_automaton, semiring_text, write_matrices, write_transitions};
use super::name::{Format, not_written};
use super::reader::{Hints, Reader, malformed, on_line};
use super::text::{self, decode};
use super::{alma, att, dot, svg};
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

pub(crate) fn read(bytes: &[u8], hints: &Hints, reader: Reader) -> Result<Model> {
    reader.limits.body(bytes.len())?;
    let text = decode(bytes)?;
    let kind = hints.semiring.as_deref().map(|text| Kind::new(semiring_text(text, reader)?));
    let kind = kind.transpose().map_err(|error| error.at("semiring"))?;
    let format = match hints.format {
        Some(format) => format,
        None => recognise(&text)?,
    };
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
    pub fn write(self, document: &Document) -> Result<String> {
        match self {
            Self::Json => Ok(write_transitions(document)),
            Self::Matrices => write_matrices(document),
            Self::Dot => Ok(dot::write(document)),
            Self::Att => att::write(document),
            Self::Symbols => att::symbol_table(&document.graph),
            Self::Svg => svg::write(document),
            Self::Alma => Err(not_written()),
        }
    }

    /// With a mark that the hypothesis is not a result, in each format that has room for one.
    pub fn write_unfinished(self, document: &Document) -> Result<String> {
        let text = self.write(document)?;
        Ok(match self {
            Self::Json | Self::Matrices => text.replacen('{', r#"{"unfinished":true,"#, 1),
            Self::Dot => text.replacen('\n', "\n  // unfinished\n", 1),
            Self::Svg => text.replacen('>', "><title>unfinished</title>", 1),
            Self::Att | Self::Symbols | Self::Alma => text,
        })
    }
}
