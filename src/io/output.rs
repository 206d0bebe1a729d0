//! Writes a model in any format.

use super::document::Document;
use super::json::{write_matrices, write_transitions};
use super::name::Format;
use super::reader::Reader;
use super::svg::Hidden;
use super::{att, c, dot, python, svg};
use crate::error::Result;
use crate::explain::Explanation;
use crate::model::Model;

/// `model` as the text of a file.
pub fn write(model: &Model, format: Format) -> Result<String> {
    Output::plain(format).write(model, Reader::unhurried())
}

/// How a model is to be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Output {
    pub format: Format,
    pub hidden: Hidden,
    /// Whether to mark it as a hypothesis that is not yet a result.
    pub is_unfinished: bool,
}

impl Output {
    pub const fn plain(format: Format) -> Self {
        Self { format, hidden: Hidden { sink: false, loops: false, unseen: false }, is_unfinished: false }
    }

    pub fn write(self, model: &Model, reader: Reader) -> Result<String> {
        let Self { format, hidden, is_unfinished } = self;
        format.check_fits(&model.kind)?;
        format.check_writable()?;
        if format == Format::Python {
            let mark = if is_unfinished { "# unfinished\n" } else { "" };
            return Ok(mark.to_owned() + &python::write(&Explanation::of(model, reader.budget)?, reader.budget)?.text);
        }
        if format == Format::C {
            let mark = if is_unfinished { "/* unfinished */\n" } else { "" };
            return Ok(mark.to_owned() + &c::write(&Explanation::of(model, reader.budget)?, reader.budget)?);
        }
        let document = &Document { is_unfinished, ..Document::of(model, reader.budget)? };
        if !matches!(format, Format::Matrices | Format::Symbols | Format::Svg) {
            reader.limits.computation_memory().check("writing the automaton", document.spelled_bytes())?;
        }
        match format {
            Format::Matrices => write_matrices(document),
            Format::Dot => Ok(dot::write(document)),
            Format::Att | Format::Openfst => att::write_openfst(document),
            Format::Hfst => att::write_hfst(document),
            Format::Foma => att::write_foma(document),
            Format::Symbols => att::symbol_table(&document.graph),
            Format::Svg => svg::write(model, document, hidden, reader.budget),
            _ => Ok(write_transitions(document)),
        }
    }
}
