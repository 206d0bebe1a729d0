//! DOT. [`syntax`] reads the graph; what its labels mean depends on who wrote it.

mod machine;
mod syntax;
mod weighted;

pub(super) use weighted::write;

use super::reader::{Hints, Reader};
use crate::catalog::{Document, Kind};
use crate::error::Result;

/// Whether a file that starts with `token` is DOT.
pub(super) fn opens(token: &str) -> bool {
    let keyword = token.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    ["digraph", "strict", "graph"].iter().any(|known| keyword.eq_ignore_ascii_case(known))
}

pub(super) fn read(text: &str, kind: Option<Kind>, hints: &Hints, reader: Reader) -> Result<Document> {
    let graph = syntax::parse(text, reader)?;
    if weighted::wrote(&graph) {
        weighted::read(&graph, kind, reader)
    } else {
        machine::read(&graph, kind, hints, reader)
    }
}
