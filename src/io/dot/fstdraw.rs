//! What OpenFst's `fstdraw` draws. A node reads `number[/weight]`, and an edge `label[:label][/weight]`. The start is bold.

use super::marks::{
    caption, is_accepting, is_hidden, no_start, start_nodes, trailing_number, transitions, visible_nodes,
};
use super::syntax::{Arrow, Dot, Node};
use super::text::shown;
use crate::error::Result;
use crate::io::draft::{Draft, FileContents};
use crate::io::reader::{Hints, Reader, on_line, transducer};
use crate::model::{EPSILON_SYMBOL, ModelKind};

fn is_bold(node: &Node) -> bool {
    node.attributes.get("style") == Some("bold")
}

/// A label without its weight, and the weight.
fn weighed(label: &str) -> (String, Option<String>) {
    trailing_number(label, '/').map_or((label.into(), None), |(rest, weight)| (rest.into(), Some(weight.into())))
}

pub(super) fn wrote(dot: &Dot) -> bool {
    let nodes = || visible_nodes(dot).map(|(_, node)| node);
    let is_numbered = nodes().all(|node| node.id.parse::<u64>().is_ok() && weighed(&caption(node)).0 == node.id);
    let has_final_weight = nodes().any(|node| is_accepting(node) && weighed(&caption(node)).1.is_some());
    let has_own_marks = nodes().any(is_bold) && (dot.name == "FST" || nodes().any(is_accepting));
    is_numbered && (has_own_marks || has_final_weight)
}

pub(super) fn read(dot: &Dot, kind: Option<ModelKind>, hints: &Hints, reader: Reader) -> Result<FileContents> {
    let arcs: Vec<(&Arrow, _)> = transitions(dot).map(|arrow| (arrow, weighed(&shown(arrow.label())))).collect();
    let finals: Vec<Option<String>> = dot.nodes.iter().map(|node| weighed(&caption(node)).1).collect();
    let has_weights = arcs.iter().any(|(_, (_, weight))| weight.is_some()) || finals.iter().any(Option::is_some);
    let mut draft = match has_weights {
        true => Draft::assuming(kind, "min-plus", "OpenFst's fstdraw names no semiring", reader)?,
        false => Draft::assuming(kind, "boolean", "This drawing by OpenFst's fstdraw has no weights", reader)?,
    };
    let mut states = Vec::new();
    for (node, weight) in dot.nodes.iter().zip(&finals) {
        let state = if is_hidden(node) { 0 } else { draft.state(&node.id)? };
        if is_accepting(node) && !is_hidden(node) {
            draft.accepting(state, weight.as_deref()).map_err(on_line(node.line))?;
        }
        states.push(state);
    }
    let mut starts = start_nodes(dot, hints)?;
    if starts.is_empty() {
        starts.push(visible_nodes(dot).find(|(_, node)| is_bold(node)).ok_or_else(|| no_start(dot))?.0);
    }
    for start in starts {
        draft.initial(states[start], None)?;
    }
    let has_two_labels = arcs.iter().all(|(_, (label, _))| label.len() > 2 && label.contains(':'));
    let mut inputs = Vec::new();
    for (arrow, (label, _)) in &arcs {
        inputs.push(if has_two_labels { input_of(label).map_err(on_line(arrow.line))? } else { label });
    }
    let is_numbered = inputs.iter().all(|input| input.parse::<u64>().is_ok());
    let epsilon: &[&str] = if is_numbered { &["0"] } else { &["<eps>", "<epsilon>", "ε", "@0@"] };
    for ((arrow, (_, weight)), input) in arcs.iter().zip(inputs) {
        let symbol = if epsilon.contains(&input) { Ok(EPSILON_SYMBOL) } else { draft.symbol(input) };
        let added =
            symbol.and_then(|symbol| draft.edge(states[arrow.from], symbol, states[arrow.to], weight.as_deref()));
        added.map_err(on_line(arrow.line))?;
    }
    Ok(draft.finish())
}

/// Of `input:output`, where the two are the same, and may have colons of their own.
fn input_of(label: &str) -> Result<&str> {
    if let Some((input, rest)) = label.split_at_checked(label.len() / 2)
        && rest.strip_prefix(':') == Some(input)
    {
        return Ok(input);
    }
    let (input, output) = label.split_once(':').unwrap_or_default();
    Err(transducer(input, output))
}
