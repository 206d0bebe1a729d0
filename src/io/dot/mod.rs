//! DOT. [`syntax`] reads the graph. What its labels mean depends on who wrote it, which is decided once for the file.

mod drawn;
mod fstdraw;
mod marks;
mod syntax;
mod text;
mod vcsn;

use super::document::Document;
use super::draft::FileContents;
use super::name::Format;
use super::reader::{Hints, Reader, Warning};
use crate::error::{Code, Result};
use crate::model::ModelKind;

/// Whether a file that starts with `token` is DOT.
pub(super) fn opens(token: &str) -> bool {
    let keyword = token.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    ["digraph", "strict", "graph"].iter().any(|known| keyword.eq_ignore_ascii_case(known))
}

pub(super) fn read(
    text: &str,
    format: Format,
    kind: Option<ModelKind>,
    hints: &Hints,
    reader: Reader,
) -> Result<FileContents> {
    let mut dot = syntax::parse(text, reader)?;
    let warnings = marks::tidy(&mut dot)?;
    let machine = kind.as_ref().filter(|kind| kind.machine().is_some()).map(|kind| kind.name().to_owned());
    let dialect = match format {
        Format::Dot if vcsn::wrote(&dot) => Format::Vcsn,
        Format::Dot if machine.is_none() && fstdraw::wrote(&dot) => Format::Fstdraw,
        named => named,
    };
    let mut reading = match (dialect, machine) {
        (Format::Vcsn | Format::Fstdraw, Some(model)) => {
            return Err(
                Code::InvalidRequest.because(format!("the file is a weighted automaton, and not of the model {model}"))
            );
        }
        (Format::Vcsn, None) if hints.start.is_some() => {
            return Err(
                Code::InvalidRequest.because("start is for a machine; this file has initial weights of its own")
            );
        }
        (Format::Vcsn, None) => vcsn::read(&dot, kind, reader)?,
        (Format::Fstdraw, None) => fstdraw::read(&dot, kind, hints, reader)?,
        _ => drawn::read(&dot, dialect, kind, hints, reader)?,
    };
    reading.warnings.extend(warnings);
    if matches!(dialect, Format::Vcsn | Format::Fstdraw) && (hints.outputs.is_some() || hints.weigh.is_some()) {
        reading.warnings.push(Warning::unused_outputs());
    }
    Ok(reading)
}

pub(super) fn write(document: &Document) -> String {
    if document.kind.machine().is_some() { drawn::write(document) } else { vcsn::write(document) }
}
