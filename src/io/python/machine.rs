//! A machine as a table of its moves, or as a regular expression.

use super::notation::{Notation, Operators};
use super::source::{Source, WIDTH, bracketed, string};
use super::symbols::Keys;
use crate::explain::{Combine, InnerMachine};
use crate::io::document::Document;
use crate::model::{Edge, Graph, ModelKind, NUMBER_LABEL};

const MATCH: &str = r#"PATTERN.fullmatch("".join(word))"#;
const MATCH_DIGITS: &str = r#"PATTERN.fullmatch("".join(map(str, word)))"#;

/// Defines the `table` of moves, with what `cell` makes of each edge and the literal of its target. Gives the literal of the start.
fn define_moves(
    table: &str,
    graph: &Graph,
    keys: &Keys,
    source: &mut Source,
    mut cell: impl FnMut(&Edge, String, &mut Source) -> String,
) -> String {
    let name = |state: u32| string(&graph.states[state as usize]);
    let mut rows = Vec::new();
    for state in 0..graph.states.len() {
        let edges = &graph.edges[state * graph.alphabet.len()..];
        let mut entry = |(key, symbol): &(String, u32)| {
            let edge = &edges[*symbol as usize];
            format!("{key}: {}", cell(edge, name(edge.to), source))
        };
        let entries: Vec<String> = keys.keys.iter().map(&mut entry).collect();
        let state = name(state as u32);
        rows.push(format!(
            "{state}: {}",
            bracketed("{", &entries, "}", WIDTH.saturating_sub(state.len() + "    : ,".len()), 1)
        ));
    }
    source.table(table, &rows);
    source.has_states = true;
    name(graph.initial[0].0)
}

pub(super) fn of_machine(Document { kind, graph, .. }: &Document, keys: &Keys) -> Source {
    let mut source = Source::default();
    let cell = |edge: &Edge, target, _: &mut Source| {
        if kind.is_mealy() { format!("({target}, {})", string(&edge.weight)) } else { target }
    };
    let start = define_moves("MOVES", graph, keys, &mut source, cell);
    source.line(1, format!("state = {start}"));
    if kind.is_mealy() {
        source.line(1, "outputs = []");
        keys.open_loop(&mut source);
        source.line(2, "state, output = MOVES[state][symbol]");
        source.line(2, "outputs.append(output)");
        source.result = "outputs".into();
        return source;
    }
    let entry =
        |(state, output): &(u32, String)| format!("{}: {}", string(&graph.states[*state as usize]), string(output));
    source.table("OUTPUTS", &graph.finals.iter().map(entry).collect::<Vec<_>>());
    keys.open_loop(&mut source);
    source.line(2, "state = MOVES[state][symbol]");
    source.result = "OUTPUTS[state]".into();
    source
}

/// The machine of the `labels`, which calls the function `number` for the words that have none.
pub(super) fn of_labels(labels: &Document, keys: &Keys) -> Source {
    let graph = &labels.graph;
    let mut source = Source::default();
    let start = define_moves("PARSER", graph, keys, &mut source, |_, target, _| target);
    let entry = |(state, label): &(u32, String)| {
        let is_number = label.parse::<u128>().is_ok_and(|number| number.to_string() == *label);
        format!("{}: {}", string(&graph.states[*state as usize]), if is_number { label.clone() } else { string(label) })
    };
    source.table(
        "LABELS",
        &graph.finals.iter().filter(|(_, label)| label != NUMBER_LABEL).map(entry).collect::<Vec<_>>(),
    );
    source.line(1, format!("state = {start}"));
    keys.open_loop(&mut source);
    source.line(2, "state = PARSER[state][symbol]");
    source.has_states = false;
    source.result = "LABELS[state] if state in LABELS else number(word)".into();
    source
}

/// `None` where Python cannot join the outputs by itself.
pub(super) fn of_inner(inner: &InnerMachine, graph: &Graph, notation: &Notation, keys: &Keys) -> Option<Source> {
    let is_own = matches!(notation.operations, Operators::Own);
    if is_own && inner.combine != Combine::Last {
        return None;
    }
    let literal = |weight: &str, source: &mut Source| match inner.combine {
        _ if is_own => string(weight),
        Combine::Last => notation.literal(weight, source),
        Combine::Sum | Combine::Product => notation.coefficient(weight, source),
    };
    let mut source = Source::default();
    let start = define_moves("MOVES", graph, keys, &mut source, |edge, target, source| {
        format!("({target}, {})", literal(&edge.weight, source))
    });
    let initial = notation.kind.print(&inner.initial);
    let initial = if is_own { string(&initial) } else { notation.literal(&initial, &mut source) };
    let (result, operator) = match inner.combine {
        Combine::Sum => ("total", Some('+')),
        Combine::Product => ("product", Some('*')),
        Combine::Last => ("output", None),
    };
    source.line(1, format!("state = {start}"));
    source.line(1, format!("{result} = {initial}"));
    keys.open_loop(&mut source);
    source.line(2, "state, output = MOVES[state][symbol]");
    match (inner.combine, operator, notation.modulus()) {
        (_, None, _) => {}
        (_, Some(operator), None) => source.line(2, format!("{result} {operator}= output")),
        (Combine::Sum, ..) => source.line(2, format!("total = {}", notation.sum(&["total".into(), "output".into()]))),
        _ => source.line(2, format!("product = {}", notation.sum(&[notation.times("product", "output")]))),
    }
    source.result = result.into();
    Some(source)
}

pub(super) fn of_regex(regex: &str, kind: &ModelKind, are_numbers: bool) -> Source {
    let condition = if are_numbers { MATCH_DIGITS } else { MATCH };
    let mut source = Source::default();
    let [yes, no] = ["1", "0"].map(|output| if kind.machine().is_some() { string(output) } else { output.into() });
    let is_raw = regex.contains('\\') && !regex.contains('"') && regex.is_ascii();
    let pattern = if is_raw { format!("r\"{regex}\"") } else { string(regex) };
    source.import("import re");
    source.constant("PATTERN", &format!("re.compile({pattern}, re.DOTALL)"));
    source.result = format!("{yes} if {condition} else {no}");
    source.condition = Some(condition.into());
    source
}
