//! A Mealy machine, a Moore machine or a DFA as such, in the dialect that LearnLib and AALpy share.
//!
//! They differ on a Moore machine's node: LearnLib reads `name / output`, and AALpy `name|output` from the first
//! attribute whose name ends in `label`. So a node has both. Neither has a way to quote, so text that a label cannot
//! carry also stands in `wfalearn_exact`, as JSON.

use std::fmt::Write;

use super::labels::{arrow_labels, hidden_target, is_accepting, is_hidden, name_and_output, start_nodes, state_label};
use super::syntax::{Arrow, Attributes, Dot, Node, shown, string};
use crate::catalog::{Document, Kind};
use crate::error::{Result, quote};
use crate::format::draft::Draft;
use crate::format::json::{self, Json, to_json};
use crate::format::reader::{Hints, Reader, malformed, on_line};
use crate::machine::MachineKind;

/// A state's name or a symbol, and its output.
type Caption = (String, Option<String>);

pub(super) fn read(dot: &Dot, kind: Kind, hints: &Hints, reader: Reader) -> Result<Document> {
    let mut draft = Draft::new(kind.clone(), reader);
    let mut states = Vec::new();
    for node in &dot.nodes {
        let state = (!is_hidden(node)).then(|| add_state(&mut draft, node, &kind, reader));
        states.push(state.transpose().map_err(on_line(node.line))?);
    }
    let state = |node: usize| states[node].ok_or_else(|| hidden_target(dot, node));
    for (node, line) in start_nodes(dot, hints)? {
        draft.initial(state(node).map_err(on_line(line))?, None)?;
    }
    for arrow in &dot.arrows {
        let Some(from) = states[arrow.from] else { continue };
        let added = state(arrow.to).and_then(|to| add_edges(&mut draft, from, to, arrow, &kind, reader));
        added.map_err(on_line(arrow.line))?;
    }
    Ok(draft.finish())
}

fn add_state(draft: &mut Draft, node: &Node, kind: &Kind, reader: Reader) -> Result<u32> {
    let (name, output) = exact(&node.attributes, reader)?.unwrap_or_else(|| state_label(node));
    let state = draft.fresh_state(&name)?;
    let output = match kind.machine() {
        Some(MachineKind::Dfa) => Some(u8::from(is_accepting(node)).to_string()),
        Some(MachineKind::Moore) => output,
        _ => None,
    };
    if let Some(output) = output {
        draft.accepting(state, Some(&output))?;
    }
    Ok(state)
}

fn add_edges(draft: &mut Draft, from: u32, to: u32, arrow: &Arrow, kind: &Kind, reader: Reader) -> Result<()> {
    let captions = match exact(&arrow.attributes, reader)? {
        Some(caption) => vec![caption],
        None => arrow_labels(arrow.label(), kind.is_mealy()),
    };
    for (input, output) in captions {
        if kind.is_mealy() && output.is_none() {
            return Err(malformed(format!("the edge {} has no output; write it as input/output", quote(&input))));
        }
        let symbol = draft.symbol(&input)?;
        draft.edge(from, symbol, to, output.as_deref())?;
    }
    Ok(())
}

fn exact(attributes: &Attributes, reader: Reader) -> Result<Option<Caption>> {
    let Some(text) = attributes.get("wfalearn_exact") else { return Ok(None) };
    let texts = json::parse(&shown(text), reader, |json| json.list(Json::owned));
    let mut texts = texts.map_err(|error| error.at("wfalearn_exact"))?.into_iter();
    Ok(texts.next().map(|first| (first, texts.next())))
}

pub(super) fn write(Document { kind, graph }: &Document) -> String {
    let mut text = String::from("digraph g {\n");
    for (state, name) in graph.states.iter().enumerate() {
        let output = graph.finals.get(state).map(|(_, output)| output.as_str());
        _ = writeln!(text, "  s{state} [{}];", node_attributes(kind, state, name, output));
    }
    for edge in &graph.edges {
        let symbol = &graph.alphabet[edge.symbol as usize];
        let output = kind.is_mealy().then_some(edge.weight.as_str());
        let label = label_text(&output.map_or(symbol.clone(), |output| format!("{symbol}/{output}")));
        let is_exact = arrow_labels(&label, kind.is_mealy()) == [(symbol.clone(), output.map(str::to_owned))];
        let exact = if is_exact { String::new() } else { exact_attribute(symbol, output) };
        _ = writeln!(text, "  s{} -> s{} [label=\"{label}\"{exact}];", edge.from, edge.to);
    }
    text += "  __start0 [label=\"\" shape=\"none\" width=\"0\" height=\"0\"];\n";
    for (start, _) in &graph.initial {
        _ = writeln!(text, "  __start0 -> s{start};");
    }
    text + "}\n"
}

fn node_attributes(kind: &Kind, state: usize, name: &str, output: Option<&str>) -> String {
    let accepts = kind.machine() == Some(MachineKind::Dfa) && output == Some("1");
    let shape = if accepts { "doublecircle" } else { "circle" };
    let output = output.filter(|_| kind.machine() == Some(MachineKind::Moore));
    // Both programs split a label at its marks, and AALpy looks for arrows and shapes anywhere in the line.
    let is_plain = !name.is_empty()
        && !name.contains("__start")
        && !name.contains("doublecircle")
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let short_name = if is_plain { label_text(name) } else { format!("s{state}") };
    let (label, for_aalpy) = match output.map(label_text) {
        Some(output) => (format!("{short_name} / {output}"), format!("aalpy_label=\"{short_name}|{output}\" ")),
        None => (short_name, String::new()),
    };
    let is_exact = name_and_output(&shown(&label)) == (name.to_owned(), output.map(str::to_owned));
    let exact = if is_exact { String::new() } else { exact_attribute(name, output) };
    format!("{for_aalpy}shape=\"{shape}\" label=\"{label}\"{exact}")
}

/// As much of `text` as can stand between quotes with no escape, on one line that Graphviz reads.
fn label_text(text: &str) -> String {
    const LONGEST_LABEL: usize = 2000;
    let fit = |c: char| match c {
        '"' => '\'',
        '\\' => '∖',
        c if c.is_control() => ' ',
        c => c,
    };
    text.chars().take(LONGEST_LABEL).map(fit).collect()
}

fn exact_attribute(text: &str, output: Option<&str>) -> String {
    let texts: Vec<&str> = [text].into_iter().chain(output).collect();
    format!(" wfalearn_exact={}", string(&to_json(&texts)))
}
