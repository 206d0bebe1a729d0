//! What a drawing says beside its labels: where words start, which states accept, and what is there for the layout alone.

use super::syntax::{Arrow, Dot, Node};
use super::text::shown;
use crate::error::{Code, Error, Result, quote, suggest};
use crate::io::reader::{Hints, Warning, buchi, malformed, on_line, unsupported};

/// Drops the edges that only steer the layout. Refuses or reports what has a meaning that no dialect reads.
pub(super) fn tidy(dot: &mut Dot) -> Result<Vec<Warning>> {
    let title = dot.attributes.get("label").unwrap_or_default();
    if ["Inf(", "Fin(", "Büchi]"].iter().any(|condition| title.contains(condition)) {
        return Err(buchi("or another ω-automaton, as Spot draws one"));
    }
    let Dot { nodes, arrows, .. } = dot;
    let is_layout = |arrow: &Arrow| {
        arrow.attributes.get("style") == Some("invis") && arrow.label().is_empty() && !is_hidden(&nodes[arrow.from])
    };
    arrows.retain(|arrow| !is_layout(arrow));
    for arrow in &dot.arrows {
        if let Some(direction @ ("back" | "both")) = arrow.attributes.get("dir") {
            let detail =
                format!("dir={direction} turns the arrow round; write one edge for each direction that is meant");
            return Err(on_line(arrow.line)(unsupported(detail)));
        }
    }
    let mut warnings = Vec::new();
    for name in ["xlabel", "headlabel", "taillabel"] {
        if let Some(arrow) =
            dot.arrows.iter().find(|arrow| arrow.attributes.get(name).is_some_and(|text| !text.trim().is_empty()))
        {
            let detail = format!("line {}: an edge has a {name}, and only its label is read.", arrow.line);
            if arrow.label().is_empty() && !is_hidden(&dot.nodes[arrow.from]) {
                return Err(unsupported(detail));
            }
            warnings.push(Warning::new("ignored_label", detail));
        }
    }
    if let Some(line) = dot.relabelled {
        let detail = format!(
            "line {line}: in a strict digraph a repeated edge is the same edge, so only its last label counts."
        );
        warnings.push(Warning::new("ignored_label", detail));
    }
    Ok(warnings)
}

/// Whether it is there only for an edge that marks a start.
pub(super) fn is_hidden(node: &Node) -> bool {
    let unlabelled = node.attributes.get("label").is_none_or(|label| label.trim().is_empty());
    node.id.starts_with("__start")
        || matches!(node.attributes.get("style"), Some("invis" | "invisible"))
        || node.attributes.get("shape") == Some("point")
        || (unlabelled && matches!(node.attributes.get("shape"), Some("none" | "plaintext" | "plain")))
}

pub(super) fn is_accepting(node: &Node) -> bool {
    node.attributes.get("shape").is_some_and(|shape| shape.starts_with("double"))
        || node.attributes.get("peripheries") == Some("2")
}

/// What is written in a node.
pub(super) fn caption(node: &Node) -> String {
    node.attributes.get("label").filter(|label| !matches!(*label, "" | "\\N")).map_or(node.id.clone(), shown)
}

pub(super) fn visible_nodes(dot: &Dot) -> impl Iterator<Item = (usize, &Node)> {
    dot.nodes.iter().enumerate().filter(|(_, node)| !is_hidden(node))
}

pub(super) fn start_arrows(dot: &Dot) -> impl Iterator<Item = &Arrow> {
    dot.arrows.iter().filter(|arrow| is_hidden(&dot.nodes[arrow.from]))
}

pub(super) fn transitions(dot: &Dot) -> impl Iterator<Item = &Arrow> {
    dot.arrows.iter().filter(|arrow| !is_hidden(&dot.nodes[arrow.from]))
}

/// The nodes that the user names, or that the file marks, as starts.
pub(super) fn start_nodes(dot: &Dot, hints: &Hints) -> Result<Vec<usize>> {
    if let Some(arrow) = dot.arrows.iter().find(|arrow| is_hidden(&dot.nodes[arrow.to])) {
        let detail = format!(
            "an edge leads to the hidden node {}; an accepting state is a double circle",
            quote(&dot.nodes[arrow.to].id)
        );
        return Err(on_line(arrow.line)(malformed(detail)));
    }
    if let Some(name) = &hints.start {
        return named_node(dot, name).map(|node| vec![node]);
    }
    let flagged = visible_nodes(dot).filter(|(_, node)| node.attributes.get("initial") == Some("true"));
    let mut starts: Vec<usize> =
        start_arrows(dot).map(|arrow| arrow.to).chain(flagged.map(|(place, _)| place)).collect();
    starts.sort_unstable();
    starts.dedup();
    Ok(starts)
}

/// By its id, its label, or the name before the output in its label.
fn named_node(dot: &Dot, name: &str) -> Result<usize> {
    let has_label = |node: &Node| {
        let label = caption(node);
        label == name || label.trim_start_matches('{').split(['|', '/']).next().map(str::trim) == Some(name)
    };
    let by_id = visible_nodes(dot).find(|(_, node)| node.id == name);
    let found = by_id.or_else(|| visible_nodes(dot).find(|(_, node)| has_label(node)));
    found.map(|(place, _)| place).ok_or_else(|| {
        let ids: Vec<&str> = visible_nodes(dot).map(|(_, node)| node.id.as_str()).collect();
        Code::UnknownState.because(format!("start: {} is no state; {}", quote(name), suggest(name, &ids)))
    })
}

pub(super) fn no_start(dot: &Dot) -> Error {
    let first = visible_nodes(dot).next().map_or("s0", |(_, node)| &node.id);
    malformed(format!(
        "no state is initial: name one with ?start= or --start, such as {}, which is listed first; or add an edge such \
         as \"__start0 -> s0\", or a vcsn_context",
        quote(first)
    ))
}

/// The number that follows the last `mark` in `label`, and what comes before that.
pub(super) fn trailing_number(label: &str, mark: char) -> Option<(&str, &str)> {
    let (before, number) = label.rsplit_once(mark)?;
    let is_number = number.trim().parse::<f64>().is_ok()
        && (number.contains(|c: char| c.is_ascii_digit()) || number.ends_with("Infinity"));
    is_number.then(|| (before, number.trim()))
}
