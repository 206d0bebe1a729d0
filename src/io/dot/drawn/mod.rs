//! Machines as AALpy, LearnLib and people draw them.
//!
//! An edge from a hidden node marks a start. A Mealy machine's edges read `input/output`, a Moore machine's nodes read
//! `name|output` or `name / output`, and an accepting state is a double circle. [`style`] decides how this file parts
//! its labels, and [`drawing`] reads them so. That becomes a machine, or a weighted automaton.

mod as_machine;
mod as_weighted;
mod drawing;
mod others;
mod style;
mod write;

pub(super) use write::write;

use super::syntax::Dot;
use crate::error::Result;
use crate::io::draft::FileContents;
use crate::io::name::Format;
use crate::io::reader::{Hints, Reader};
use crate::model::ModelKind;

pub(super) fn read(
    dot: &Dot,
    dialect: Format,
    kind: Option<ModelKind>,
    hints: &Hints,
    reader: Reader,
) -> Result<FileContents> {
    let model = kind.as_ref().and_then(ModelKind::machine);
    others::refuse(dot, model)?;
    let style = style::Style::of(dot, dialect, model, hints)?;
    let drawing = drawing::Drawing::read(dot, &style, hints, reader)?;
    let mut reading = match kind {
        Some(kind) if model.is_some() => as_machine::read(&drawing, kind, reader)?,
        kind => as_weighted::read(&drawing, &style, kind, hints, reader)?,
    };
    reading.warnings.extend(style.warnings);
    Ok(reading)
}
