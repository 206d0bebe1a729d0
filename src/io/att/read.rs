//! Decides the dialect of a file.

use super::build::build;
use super::lines::Lines;
use super::symbols::SymbolTable;
use super::{hfst, k2, openfst};
use crate::error::Result;
use crate::io::draft::{Draft, FileContents};
use crate::io::name::Format;
use crate::io::reader::Reader;
use crate::model::ModelKind;

pub(in crate::io) fn read(
    text: &str,
    format: Format,
    kind: Option<ModelKind>,
    table: Option<&str>,
    reader: Reader,
) -> Result<FileContents> {
    let lines = Lines::read(text, reader)?;
    let dialect = match format {
        Format::Att if k2::wrote(&lines) => Format::K2,
        Format::Att if table.is_none() && hfst::wrote(&lines) => Format::Hfst,
        named => named,
    };
    let (semiring, why) = match dialect {
        Format::K2 => ("max-plus", "The text is k2's, whose weights are scores"),
        _ => ("min-plus", "AT&T text names no semiring"),
    };
    let mut draft = Draft::assuming(kind, semiring, why, reader)?;
    let table = table.map(|text| SymbolTable::read(text, &lines, &mut draft));
    let table = table.transpose().map_err(|error| error.at("symbols"))?;
    let rules = match dialect {
        Format::K2 => k2::rules(&lines),
        Format::Hfst | Format::Foma => hfst::RULES,
        _ => openfst::rules(&lines, &mut draft, reader),
    };
    if format == Format::Att
        && table.is_none()
        && let Some(doubt) = hfst::doubt(&lines, dialect)
    {
        draft.warn(doubt);
    }
    build(&lines, &rules, table.as_ref(), draft, reader)
}
