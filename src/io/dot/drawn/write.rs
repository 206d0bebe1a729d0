//! Writes a machine in the dialect that LearnLib and AALpy share.
//!
//! They differ on a Moore machine's node: LearnLib reads `name / output`, and AALpy `name|output` from the first
//! attribute whose name ends in `label`. So a node has both. Neither has a way to quote, so text that a label may not
//! carry also stands in `wfalearn_exact`, as JSON.

use std::fmt::Write;

use crate::io::document::Document;
use crate::io::dot::marks::trailing_number;
use crate::io::dot::text::{opening, shown, string};
use crate::io::json::to_json;
use crate::model::ModelKind;
use crate::model::machine::MachineKind;

pub(in crate::io::dot) fn write(document: &Document) -> String {
    let Document { kind, graph, is_unfinished, .. } = document;
    let mut text = opening("digraph g", *is_unfinished);
    for (state, name) in graph.states.iter().enumerate() {
        let output = graph.finals.get(state).map(|(_, output)| output.as_str());
        _ = writeln!(text, "  s{state} [{}];", node_attributes(kind, state, name, output));
    }
    for edge in &graph.edges {
        let symbol = &graph.alphabet[edge.symbol as usize];
        let output = kind.is_mealy().then_some(edge.weight.as_str());
        let label = label_text(&output.map_or(symbol.clone(), |output| format!("{symbol}/{output}")));
        let is_exact = is_carried(symbol)
            && !symbol.contains(['/', ','])
            && output.is_none_or(is_carried)
            && trailing_number(&label, ':').is_none();
        let exact = if is_exact { String::new() } else { exact_attribute(symbol, output) };
        let shares = document.shares_text(edge).map(|text| format!(" xlabel=\"{}\"", label_text(&text)));
        let shares = shares.or_else(|| document.seen(edge).map(seen_attributes)).unwrap_or_default();
        _ = writeln!(text, "  s{} -> s{} [label=\"{label}\"{shares}{exact}];", edge.from, edge.to);
    }
    text += "  __start0 [label=\"\" shape=\"none\" width=\"0\" height=\"0\"];\n";
    for (start, _) in &graph.initial {
        _ = writeln!(text, "  __start0 -> s{start};");
    }
    text + "}\n"
}

fn seen_attributes(count: u64) -> String {
    match count {
        0 => " style=\"dashed\" xlabel=\"unseen\"".into(),
        _ => format!(" penwidth=\"{:.1}\" xlabel=\"×{count}\"", 1.0 + (count as f64).log10()),
    }
}

fn node_attributes(kind: &ModelKind, state: usize, name: &str, output: Option<&str>) -> String {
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
        None => (short_name.clone(), String::new()),
    };
    let is_exact = short_name == name && output.is_none_or(is_carried);
    let exact = if is_exact { String::new() } else { exact_attribute(name, output) };
    format!("{for_aalpy}shape=\"{shape}\" label=\"{label}\"{exact}")
}

/// Whether `text` reads back from a label as it is, however the rest of the file is written.
fn is_carried(text: &str) -> bool {
    shown(&label_text(text)) == text && text.trim() == text && !text.contains(" /")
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
