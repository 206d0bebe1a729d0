//! What the nodes and edges of a machine mean, as AALpy and LearnLib draw them.
//!
//! An edge from a hidden node marks a start. A Mealy machine's edges read `input/output`, a Moore
//! machine's nodes read `name|output` or `name / output`, and an accepting state is a double circle.

use super::syntax::{Dot, Node, shown};
use crate::error::{Code, Error, Result, quote, suggest};
use crate::format::reader::{Hints, malformed};

pub(super) fn is_hidden(node: &Node) -> bool {
    let unlabelled = node.attributes.get("label").is_none_or(|label| label.trim().is_empty());
    node.id.starts_with("__start")
        || node.attributes.get("style") == Some("invis")
        || node.attributes.get("shape") == Some("point")
        || (unlabelled && matches!(node.attributes.get("shape"), Some("none" | "plaintext" | "plain")))
}

pub(super) fn is_accepting(node: &Node) -> bool {
    node.attributes.get("shape").is_some_and(|shape| shape.starts_with("double"))
        || node.attributes.get("peripheries") == Some("2")
}

fn halves(label: &str, mark: char) -> Option<(String, String)> {
    let (left, right) = label.split_once(&format!(" {mark} ")).or(label.split_once(mark))?;
    Some((left.trim().into(), right.trim().into()))
}

/// A node's name and its output.
pub(super) fn state_label(node: &Node) -> (String, Option<String>) {
    let label =
        node.attributes.get("label").filter(|label| !matches!(*label, "" | "\\N")).map_or(node.id.clone(), shown);
    name_and_output(&label)
}

pub(super) fn name_and_output(label: &str) -> (String, Option<String>) {
    let record = label.trim_matches(['{', '}', ' ']);
    halves(record, '|')
        .or_else(|| halves(record, '/'))
        .map_or((label.into(), None), |(name, output)| (name, Some(output)))
}

/// An edge's inputs, each with its output. Several stand on lines of their own, or in an HTML label.
pub(super) fn mealy_labels(raw: &str) -> Vec<(String, Option<String>)> {
    if let Some((inputs, output)) = raw.strip_prefix('<').and_then(|html| html.strip_suffix('>')?.split_once("<br />"))
    {
        return inputs.split('|').map(|input| (shown(input.trim()), Some(shown(output.trim())))).collect();
    }
    let one =
        |line: &str| halves(line, '/').map_or((line.trim().into(), None), |(input, output)| (input, Some(output)));
    shown(raw).trim().split('\n').map(one).collect()
}

/// Without outputs a slash is part of a symbol, and a comma outside brackets parts two symbols.
pub(super) fn arrow_labels(raw: &str, mealy: bool) -> Vec<(String, Option<String>)> {
    if mealy {
        return mealy_labels(raw);
    }
    let label = shown(raw);
    let mut open = 0i64;
    let parts = label.trim().split(|c| {
        open += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == '\n' || (c == ',' && open <= 0)
    });
    let symbols: Vec<_> =
        parts.map(str::trim).filter(|part| !part.is_empty()).map(|part| (part.to_owned(), None)).collect();
    if symbols.is_empty() { vec![(label.trim().into(), None)] } else { symbols }
}

/// The nodes in which a word may begin, each with the line that says so.
pub(super) fn start_nodes(dot: &Dot, hints: &Hints) -> Result<Vec<(usize, usize)>> {
    let states = || dot.nodes.iter().enumerate().filter(|(_, node)| !is_hidden(node));
    if let Some(name) = &hints.start {
        let by_id = states().find(|(_, node)| node.id == *name);
        let Some((place, node)) = by_id.or_else(|| states().find(|(_, node)| state_label(node).0 == *name)) else {
            let ids: Vec<&str> = states().map(|(_, node)| node.id.as_str()).collect();
            return Err(Code::UnknownState.because(format!(
                "start: {} is no state; {}",
                quote(name),
                suggest(name, &ids)
            )));
        };
        return Ok(vec![(place, node.line)]);
    }
    let marks = dot.arrows.iter().filter(|arrow| is_hidden(&dot.nodes[arrow.from]));
    let starts: Vec<_> = marks.map(|arrow| (arrow.to, arrow.line)).collect();
    if starts.is_empty() {
        let first = states().next().map_or("s0", |(_, node)| &node.id);
        return Err(malformed(format!(
            "no state is initial: name one with ?start= or --start, such as {}, which is listed first; or add an edge \
             such as \"__start0 -> s0\", or a vcsn_context",
            quote(first)
        )));
    }
    Ok(starts)
}

pub(super) fn hidden_target(dot: &Dot, node: usize) -> Error {
    malformed(format!("an edge leads to the hidden node {}", quote(&dot.nodes[node].id)))
}
