//! AT&T text, as OpenFst uses it: `from to label [label] [weight]` for an arc and `state [weight]`
//! for a final state. The first line's state is initial, and weights are `min-plus` unless told.
//!
//! The format has one initial state and no initial weights. So other automata get an extra first
//! state with ε-arcs, which reading takes away again.

use std::collections::BTreeSet;
use std::fmt::Write;

use hashbrown::HashMap;

use super::draft::Draft;
use super::reader::{Reader, malformed, on_line};
use super::text::rows;
use crate::catalog::{Document, Edge, Graph, Kind};
use crate::error::{Code, Result, quote};
use crate::semiring::{BigInt, Rational, Semiring};

const EPSILON: [&str; 5] = ["<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@", "ε"];

fn is_number(field: &str) -> bool {
    field.parse::<u64>().is_ok()
}

/// A symbol table, by name and by number. Number 0 is ε.
fn read_table<'t>(text: &'t str, draft: &mut Draft) -> Result<[HashMap<&'t str, u32>; 2]> {
    let mut names = HashMap::new();
    let mut numbers = HashMap::new();
    for (line, fields) in text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()).enumerate() {
        match fields[..] {
            [] => {}
            [name, number] if is_number(number) => {
                let symbol = if number == "0" { Edge::SILENT } else { draft.symbol(name)? };
                names.insert(name, symbol);
                numbers.insert(number, symbol);
            }
            _ => return Err(on_line(line + 1)(malformed("expected a symbol and its number"))),
        }
    }
    Ok([names, numbers])
}

pub(super) fn read(text: &str, kind: Option<Kind>, table: Option<&str>, reader: Reader) -> Result<Document> {
    let mut draft = Draft::new(kind.map_or_else(|| Kind::named("min-plus"), Ok)?, reader);
    let arcs = || rows(text).map(|(_, fields)| fields).filter(|fields| fields.len() > 2);
    // Four fields are two labels, or a label and a weight. The other lines tell which.
    let two_labels = arcs().any(|arc| arc.len() > 4) || arcs().all(|arc| arc.len() == 4 && arc[2] == arc[3]);
    let numbered = arcs().all(|arc| is_number(arc[2]));
    let table = table.map(|text| read_table(text, &mut draft)).transpose().map_err(|error| error.at("symbols"))?;
    let table = table.map(
        |[names, numbers]| if arcs().all(|arc| names.contains_key(arc[2])) || !numbered { names } else { numbers },
    );
    let start = rows(text).next().map_or("", |(_, fields)| fields[0]);
    let extra_start = rows(text).all(|(_, fields)| match fields[..] {
        [from, to, label, ..] => to != start && (from != start || label == EPSILON[0]),
        _ => fields[0] != start,
    });
    let mut numbers = BTreeSet::new();
    for (_, fields) in rows(text) {
        let states =
            fields[..if fields.len() > 2 { 2 } else { 1 }].iter().filter(|state| !(extra_start && **state == start));
        numbers.extend(states.filter_map(|state| state.parse::<u64>().ok()));
        reader.limits.states(numbers.len())?;
    }
    for number in numbers.iter() {
        draft.state(&format!("q{number}"))?;
    }

    let state = |draft: &mut Draft, field: &str| match field.parse::<u64>() {
        Ok(number) => draft.state(&format!("q{number}")),
        Err(_) => Err(malformed(format!("{} is not the number of a state", quote(field)))),
    };
    let symbol = |draft: &mut Draft, label: &str| match &table {
        Some(table) => table
            .get(label)
            .copied()
            .ok_or_else(|| Code::UnknownSymbol.because(format!("{} is not in the symbol table", quote(label)))),
        None if EPSILON.contains(&label) || (numbered && label == "0") => Ok(Edge::SILENT),
        None => draft.symbol(label),
    };
    let labels = if two_labels { 4 } else { 3 };
    for (index, (line, fields)) in rows(text).enumerate() {
        let mut take = || {
            if index == 0 && !extra_start {
                state(&mut draft, start).and_then(|start| draft.initial(start, None))?;
            }
            if fields.len() <= 2 {
                return state(&mut draft, fields[0]).and_then(|state| draft.accepting(state, fields.get(1).copied()));
            }
            if !(labels..=labels + 1).contains(&fields.len()) {
                return Err(malformed(format!(
                    "an arc has {labels} or {} fields here, and not {}",
                    labels + 1,
                    fields.len()
                )));
            }
            if fields[2] != fields[labels - 1] {
                let detail =
                    "the input and output labels differ, and a transducer is no weighted automaton; project it first";
                return Err(Code::Unsupported.because(detail));
            }
            let to = state(&mut draft, fields[1])?;
            let weight = fields.get(labels).copied();
            if extra_start && fields[0] == start {
                return draft.initial(to, weight);
            }
            let from = state(&mut draft, fields[0])?;
            let symbol = symbol(&mut draft, fields[2])?;
            draft.edge(from, symbol, to, weight)
        };
        take().map_err(on_line(line))?;
    }
    let mut document = draft.finish();
    let Document { graph, kind } = &mut document;
    // With no states, a placeholder carried the alphabet.
    if graph.states.len() == 1 && graph.weights().all(|weight| weight == kind.zero()) {
        *graph = Graph { alphabet: std::mem::take(&mut graph.alphabet), ..Graph::default() };
    }
    Ok(document)
}

fn check_symbols(graph: &Graph) -> Result<()> {
    let unfit =
        |name: &&String| EPSILON.contains(&name.as_str()) || name.chars().any(|c| c.is_whitespace() || c.is_control());
    graph.alphabet.iter().find(unfit).map_or(Ok(()), |name| {
        let detail = format!(
            "AT&T text cannot hold the symbol {}: white space ends a field, and some names mean ε",
            quote(name)
        );
        Err(Code::Unsupported.because(detail))
    })
}

/// OpenFst reads decimals, and no fractions.
fn decimal(fraction: &str) -> Result<String> {
    let value = Rational.parse(fraction)?;
    let places = value.denominator.bits() as usize;
    let scaled = Rational.ratio(&value.numerator * num_traits::pow(BigInt::from(10), places), value.denominator);
    if scaled.denominator != BigInt::ONE {
        return Err(Code::Unsupported
            .because(format!("AT&T text cannot hold the cost {}: it is no finite decimal", quote(fraction))));
    }
    let digits = scaled.numerator.magnitude().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, decimals) = digits.split_at(digits.len() - places);
    Ok(format!("{}{whole}.{}", if fraction.starts_with('-') { "-" } else { "" }, decimals.trim_end_matches('0')))
}

pub(super) fn write(Document { kind, graph }: &Document) -> Result<String> {
    check_symbols(graph)?;
    if kind.spec().tables.is_some() {
        return Err(
            Code::Unsupported.because("AT&T text cannot hold a semiring's tables; use the format \"json\" or \"dot\"")
        );
    }
    let weight = |text: &str| match text {
        _ if kind.is_tropical() && text.contains('/') => decimal(text),
        _ => Ok(text.replace("inf", "Infinity").replace(' ', "")),
    };
    let mut text = String::new();
    let mut arc = |from: u32, to: u32, label: &str, value: &str| -> Result<()> {
        _ = writeln!(text, "{from}\t{to}\t{label}\t{label}\t{}", weight(value)?);
        Ok(())
    };
    // Among labels that are all numbers, 0 would be read as ε. An arc that is labelled ε prevents that.
    let zero_is_a_letter = graph.alphabet.iter().all(|name| is_number(name)) && graph.alphabet.contains(&"0".into());
    let starts_plainly = matches!(&graph.initial[..], [(0, weight)] if weight == kind.one())
        && graph.edges.first().is_some_and(|edge| edge.from == 0);
    if !starts_plainly || zero_is_a_letter {
        let nothing = graph.initial.is_empty().then(|| (0, kind.zero().to_owned()));
        let start = graph.states.len().max(1) as u32;
        for (state, value) in graph.initial.iter().chain(&nothing) {
            arc(start, *state, EPSILON[0], value)?;
        }
    }
    let mut used = vec![false; graph.alphabet.len()];
    let mut met = vec![false; graph.states.len()];
    for Edge { from, symbol, to, weight } in &graph.edges {
        used[*symbol as usize] = true;
        met[*from as usize] = true;
        met[*to as usize] = true;
        arc(*from, *to, &graph.alphabet[*symbol as usize], weight)?;
    }
    // A line with the weight zero keeps a symbol or a state that nothing else mentions.
    for (name, _) in graph.alphabet.iter().zip(used).filter(|(_, used)| !used) {
        arc(0, 0, name, kind.zero())?;
    }
    for (state, _) in graph.finals.iter() {
        met[*state as usize] = true;
    }
    let unmet = (0..).zip(met).filter(|(_, met)| !met).map(|(state, _)| (state, kind.zero().to_owned()));
    for (state, value) in graph.finals.iter().cloned().chain(unmet) {
        _ = writeln!(text, "{state}\t{}", weight(&value)?);
    }
    Ok(text)
}

pub(super) fn symbol_table(graph: &Graph) -> Result<String> {
    let names = [EPSILON[0]].into_iter().chain(graph.alphabet.iter().map(String::as_str));
    check_symbols(graph)?;
    Ok(names.enumerate().map(|(number, name)| format!("{name}\t{number}\n")).collect())
}
