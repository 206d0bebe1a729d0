//! DOT. [`syntax`] reads the graph; what its labels mean depends on who wrote it.

mod as_weighted;
mod labels;
mod machine;
mod syntax;
mod weighted;

use super::reader::{Hints, Reader};
use crate::catalog::{Document, Kind};
use crate::error::{Code, Result};

/// Whether a file that starts with `token` is DOT.
pub(super) fn opens(token: &str) -> bool {
    let keyword = token.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    ["digraph", "strict", "graph"].iter().any(|known| keyword.eq_ignore_ascii_case(known))
}

pub(super) fn read(text: &str, kind: Option<Kind>, hints: &Hints, reader: Reader) -> Result<Document> {
    let graph = syntax::parse(text, reader)?;
    match kind {
        Some(kind) if kind.machine().is_some() && weighted::wrote(&graph) => Err(Code::InvalidRequest
            .because(format!("the file is a weighted automaton, and not of the model {}", kind.name()))),
        Some(kind) if kind.machine().is_some() => machine::read(&graph, kind, hints, reader),
        _ if weighted::wrote(&graph) && hints.start.is_some() => {
            Err(Code::InvalidRequest.because("start is for a machine; this file has initial weights of its own"))
        }
        kind if weighted::wrote(&graph) => weighted::read(&graph, kind, reader),
        kind => as_weighted::read(&graph, kind, hints, reader),
    }
}

pub(super) fn write(document: &Document) -> String {
    if document.kind.machine().is_some() { machine::write(document) } else { weighted::write(document) }
}
