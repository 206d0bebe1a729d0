//! Mealy and Moore machines, DFAs and NFAs, as AALpy and LearnLib draw them.
//!
//! An edge from a hidden node marks a start. A Mealy machine's edges read `input/output`, a Moore
//! machine's nodes read `name|output` or `name / output`, and an accepting state is a double circle.

use hashbrown::HashMap;

use super::syntax::{Arrow, Dot, Node, shown};
use crate::catalog::{Document, Edge, Kind};
use crate::error::{Code, Result, quote};
use crate::format::draft::Draft;
use crate::format::json;
use crate::format::reader::{Hints, Reader, Weigh, malformed, on_line};

fn is_hidden(node: &Node) -> bool {
    let unlabelled = node.attributes.get("label").is_none_or(|label| label.trim().is_empty());
    node.id.starts_with("__start")
        || node.attributes.get("style") == Some("invis")
        || node.attributes.get("shape") == Some("point")
        || (unlabelled && matches!(node.attributes.get("shape"), Some("none" | "plaintext" | "plain")))
}

fn is_accepting(node: &Node) -> bool {
    node.attributes.get("shape").is_some_and(|shape| shape.starts_with("double"))
        || node.attributes.get("peripheries") == Some("2")
}

fn halves(label: &str, mark: char) -> Option<(String, String)> {
    let (left, right) = label.split_once(&format!(" {mark} ")).or(label.split_once(mark))?;
    Some((left.trim().into(), right.trim().into()))
}

/// A node's name and its output.
fn state_label(node: &Node) -> (String, Option<String>) {
    let label =
        node.attributes.get("label").filter(|label| !matches!(*label, "" | "\\N")).map_or(node.id.clone(), shown);
    let record = label.trim_matches(['{', '}', ' ']);
    halves(record, '|')
        .or_else(|| halves(record, '/'))
        .map_or((label.clone(), None), |(name, output)| (name, Some(output)))
}

/// An edge's inputs, each with its output. Several stand on lines of their own, or in an HTML label.
fn moves(arrow: &Arrow) -> Vec<(String, Option<String>)> {
    let raw = arrow.attributes.get("label").unwrap_or_default();
    if let Some((inputs, output)) = raw.strip_prefix('<').and_then(|html| html.strip_suffix('>')?.split_once("<br />"))
    {
        return inputs.split('|').map(|input| (shown(input.trim()), Some(shown(output.trim())))).collect();
    }
    let one =
        |line: &str| halves(line, '/').map_or((line.trim().into(), None), |(input, output)| (input, Some(output)));
    shown(raw).trim().split('\n').map(one).collect()
}

/// The user's map from output to weight, in which `*` stands for every other output.
struct Outputs(HashMap<String, String>);

impl Outputs {
    fn new(hints: &Hints, reader: Reader) -> Result<Self> {
        let text = hints.outputs.as_deref().unwrap_or("{}");
        let entries = json::parse(text, reader, |json| {
            json.entries(|output, weight| Ok((output.into(), weight.scalar()?.into())))
        });
        Ok(Self(entries.map_err(|error| error.at("outputs"))?.into_iter().collect()))
    }

    fn weight<'a>(&'a self, output: &'a str) -> &'a str {
        self.0.get(output).or(self.0.get("*")).map_or(output, String::as_str)
    }
}

pub(super) fn read(dot: &Dot, kind: Option<Kind>, hints: &Hints, reader: Reader) -> Result<Document> {
    let hidden: Vec<bool> = dot.nodes.iter().map(is_hidden).collect();
    let (starts, arrows): (Vec<&Arrow>, Vec<&Arrow>) = dot.arrows.iter().partition(|arrow| hidden[arrow.from]);
    let nodes = || dot.nodes.iter().zip(&hidden).filter(|(_, hidden)| !**hidden).map(|(node, _)| node);
    if starts.is_empty() {
        return Err(malformed("no state is initial: add an edge such as \"__start0 -> s0\", or a vcsn_context"));
    }
    let acceptor = nodes().any(is_accepting);
    let moore = !acceptor && nodes().all(|node| state_label(node).1.is_some());
    let mealy = !acceptor && !moore && arrows.iter().flat_map(|arrow| moves(arrow)).any(|(_, output)| output.is_some());
    let outputs = Outputs::new(hints, reader)?;
    let kind = match kind {
        Some(kind) => kind,
        None if !moore && !mealy => Kind::named("boolean")?,
        None => {
            let integer = Kind::named("integer")?;
            let of_edges = arrows.iter().filter(|_| mealy).flat_map(|arrow| moves(arrow));
            let mut all = nodes().filter(|_| moore).map(state_label).chain(of_edges).filter_map(|(_, output)| output);
            let whole = all.all(|output| {
                reader.budget.check().is_ok() && integer.weight(outputs.weight(&output), reader.limits).is_ok()
            });
            if whole { integer } else { Kind::named("rational")? }
        }
    };
    let weight = |output: &str| {
        kind.weight(outputs.weight(output), reader.limits).map_err(|mut error| {
            if error.code == Code::InvalidWeight {
                error.detail += "; give `outputs`, a map from output to weight such as {\"ok\": 1, \"*\": 0}";
            }
            error
        })
    };

    let mut draft = Draft::new(kind.clone(), reader);
    let mut states = Vec::new();
    for (node, hidden) in dot.nodes.iter().zip(&hidden) {
        let (name, output) = state_label(node);
        let output = output
            .filter(|_| moore && !hidden)
            .map(|output| weight(&output))
            .transpose()
            .map_err(on_line(node.line))?;
        states.push((if *hidden { None } else { Some(draft.fresh_state(&name)?) }, output));
    }
    let state = |node: usize| {
        states[node]
            .0
            .ok_or_else(|| malformed(format!("an edge leads to the hidden node {}", quote(&dot.nodes[node].id))))
    };
    let sum = (moore || mealy) && hints.weigh.map_or(mealy, |weigh| weigh == Weigh::Sum);
    // Costs add up along a path by themselves. Otherwise each output is sent to one extra state,
    // which keeps what it has to the end of the word for a sum, and for one step for the last output.
    let along = sum && kind.is_tropical();
    let sink =
        (!along && (sum || mealy)).then(|| draft.fresh_state(if sum { "total" } else { "output" })).transpose()?;
    for (node, (state, output)) in dot.nodes.iter().zip(&states) {
        if let Some(state) = state.filter(|_| along || is_accepting(node) || (moore && !sum)) {
            draft.accepting(state, output.as_deref().filter(|_| !along))?;
        }
    }
    for start in starts {
        let output = states[start.to].1.as_deref();
        draft.initial(state(start.to).map_err(on_line(start.line))?, output.filter(|_| along))?;
        if moore && let Some(sink) = sink {
            draft.initial(sink, output)?;
        }
    }
    for arrow in arrows {
        let mut add = || {
            let from = state(arrow.from)?;
            let to = state(arrow.to)?;
            for (input, output) in labels(arrow, mealy) {
                let output = match output {
                    Some(output) => Some(weight(&output)?),
                    None if mealy => return Err(malformed(format!("the edge {} has no output", quote(&input)))),
                    None => states[arrow.to].1.clone(),
                };
                let silent = matches!(
                    input.as_str(),
                    "ε" | "ϵ" | "λ" | "eps" | "epsilon" | "<eps>" | "\\e" | "&epsilon;" | "&#949;"
                );
                if silent && (mealy || moore) {
                    return Err(Code::Unsupported.because("a machine with outputs cannot have ε-transitions"));
                }
                let symbol = if silent { Edge::SILENT } else { draft.symbol(&input)? };
                draft.edge(from, symbol, to, output.as_deref().filter(|_| along))?;
                if let Some(sink) = sink {
                    draft.edge(from, symbol, sink, output.as_deref())?;
                }
            }
            Ok(())
        };
        add().map_err(on_line(arrow.line))?;
    }
    if let Some(sink) = sink {
        draft.accepting(sink, None)?;
        if sum {
            for symbol in 0..draft.symbols.len() as u32 {
                draft.edge(sink, symbol, sink, None)?;
            }
        }
    }
    Ok(draft.finish())
}

/// Without outputs a slash is part of a symbol, and a comma outside brackets parts two symbols.
fn labels(arrow: &Arrow, mealy: bool) -> Vec<(String, Option<String>)> {
    if mealy {
        return moves(arrow);
    }
    let label = shown(arrow.attributes.get("label").unwrap_or_default());
    let mut open = 0i64;
    let parts = label.trim().split(|c| {
        open += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == '\n' || (c == ',' && open <= 0)
    });
    let symbols: Vec<_> =
        parts.map(str::trim).filter(|part| !part.is_empty()).map(|part| (part.to_owned(), None)).collect();
    if symbols.is_empty() { vec![(label.trim().into(), None)] } else { symbols }
}
