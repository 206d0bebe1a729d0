//! A Mealy or Moore machine, a DFA or an NFA, read as a weighted automaton.

use hashbrown::HashMap;

use super::labels::{arrow_labels, hidden_target, is_accepting, is_hidden, mealy_labels, start_nodes, state_label};
use super::syntax::{Arrow, Dot};
use crate::catalog::{Document, Edge, Kind};
use crate::error::{Code, Result, quote};
use crate::format::draft::Draft;
use crate::format::json;
use crate::format::reader::{Hints, Reader, Weigh, malformed, on_line};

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
    let starts = start_nodes(dot, hints)?;
    let arrows: Vec<&Arrow> = dot.arrows.iter().filter(|arrow| !hidden[arrow.from]).collect();
    let nodes = || dot.nodes.iter().zip(&hidden).filter(|(_, hidden)| !**hidden).map(|(node, _)| node);
    let acceptor = nodes().any(is_accepting);
    let moore = !acceptor && nodes().all(|node| state_label(node).1.is_some());
    let mealy = !acceptor
        && !moore
        && arrows.iter().flat_map(|arrow| mealy_labels(arrow.label())).any(|(_, output)| output.is_some());
    let outputs = Outputs::new(hints, reader)?;
    let kind = match kind {
        Some(kind) => kind,
        None if !moore && !mealy => Kind::named("boolean")?,
        None => {
            let integer = Kind::named("integer")?;
            let of_edges = arrows.iter().filter(|_| mealy).flat_map(|arrow| mealy_labels(arrow.label()));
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
                error.detail += "; give `outputs`, a map from output to weight such as {\"ok\": 1, \"*\": 0}, or give `model` to read it as a machine";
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
    let state = |node: usize| states[node].0.ok_or_else(|| hidden_target(dot, node));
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
    for (start, line) in starts {
        let output = states[start].1.as_deref();
        draft.initial(state(start).map_err(on_line(line))?, output.filter(|_| along))?;
        if moore && let Some(sink) = sink {
            draft.initial(sink, output)?;
        }
    }
    for arrow in arrows {
        let mut add = || {
            let from = state(arrow.from)?;
            let to = state(arrow.to)?;
            for (input, output) in arrow_labels(arrow.label(), mealy) {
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
