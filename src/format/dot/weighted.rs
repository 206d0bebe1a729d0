//! Vcsn's dialect, and ours, which extends it.
//!
//! A label lists `<weight>symbol`, and the weight one is left out. An edge from a point gives an
//! initial weight, and an edge to a point a final one. Vcsn names the alphabet and the semiring in
//! `vcsn_context`. We add `wfalearn_semiring` and `wfalearn_alphabet`, and write an awkward name as
//! a JSON string.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::syntax::{Dot, Node, shown, string};
use crate::catalog::{Document, Edge, Kind, Spec};
use crate::error::{Code, Result, quote};
use crate::format::draft::Draft;
use crate::format::json::{self, Json, read_alphabet, semiring_text, to_json};
use crate::format::reader::{Reader, malformed, on_line};

/// Vcsn's name for each semiring that it shares with us.
const WEIGHTSETS: [(&str, &str); 9] = [
    ("b", "boolean"),
    ("z", "integer"),
    ("q", "rational"),
    ("qmp", "rational"),
    ("r", "real"),
    ("f2", "mod:2"),
    ("zmin", "min-plus"),
    ("nmin", "min-plus"),
    ("rmin", "min-plus"),
];

/// A label that would be longer has one transition a line.
const LONGEST_LINE: usize = 40;

pub(super) fn wrote(dot: &Dot) -> bool {
    ["vcsn_context", "wfalearn_semiring"].iter().any(|name| dot.attributes.get(name).is_some())
}

/// The letters and the semiring of `lal_char(a-c), z` or `letterset<char_letters(abc)>, z`.
fn context(text: &str) -> Result<(Vec<String>, Spec)> {
    let unsupported = |why: &str| Code::Unsupported.because(format!("vcsn_context {}: {why}", quote(text)));
    let (labels, weights) =
        text.rsplit_once(',').or(text.rsplit_once(")_")).ok_or_else(|| unsupported("expected labels and weights"))?;
    let semiring = WEIGHTSETS.iter().find(|(name, _)| *name == weights.trim());
    let (_, semiring) =
        semiring.ok_or_else(|| unsupported("the weights must be b, z, q, qmp, r, f2, zmin, nmin or rmin"))?;
    if !["lal", "lan", "letterset", "nullableset"].iter().any(|kind| labels.trim().starts_with(kind)) {
        return Err(unsupported("the labels must be letters, and not words, tuples or expressions"));
    }
    let listed = labels.split_once('(').map_or("", |(_, rest)| rest.rsplit_once(')').map_or(rest, |(inner, _)| inner));
    let mut letters = Vec::<char>::new();
    let mut chars = listed.chars();
    while let Some(c) = chars.next() {
        match (c, letters.last().copied()) {
            ('\\', _) => letters.extend(chars.next()),
            ('-', Some(first)) if let Some(last) = chars.next() => letters.extend((first..=last).skip(1).take(256)),
            _ => letters.push(c),
        }
    }
    let letters = if labels.contains("string") { Vec::new() } else { letters.iter().map(char::to_string).collect() };
    Ok((letters, Spec::named(semiring)))
}

/// A JSON string, or the text before the first of `ends`; and what follows it.
fn name<'t>(text: &'t str, ends: &[char]) -> Result<(String, &'t str)> {
    let text = text.trim_start();
    let mut strings = serde_json::Deserializer::from_str(text).into_iter();
    if text.starts_with('"')
        && let Some(name) = strings.next()
    {
        return Ok((
            name.map_err(|error| malformed(format!("a quoted name: {error}")))?,
            text[strings.byte_offset()..].trim_start(),
        ));
    }
    if let Some((name, rest)) = text.strip_prefix('\'').and_then(|rest| rest.split_once('\'')) {
        return Ok((name.into(), rest.trim_start()));
    }
    // A backslash protects the next character.
    let skipped = if text.starts_with('\\') { text.chars().take(2).map(char::len_utf8).sum() } else { 0 };
    let (name, rest) = text.split_at(text[skipped..].find(ends).map_or(text.len(), |end| skipped + end));
    Ok((name.trim_end().into(), rest))
}

/// A leading `<weight>`, and what follows it.
fn weight(text: &str) -> Result<(Option<String>, &str)> {
    let Some(inner) = text.trim_start().strip_prefix(['<', '⟨']) else { return Ok((None, text.trim_start())) };
    let (weight, rest) = name(inner, &['>', '⟩'])?;
    let rest = rest
        .strip_prefix(['>', '⟩'])
        .ok_or_else(|| malformed(format!("the weight in {} is not closed", quote(text))))?;
    Ok((Some(weight), rest.trim_start()))
}

fn transitions(draft: &mut Draft, from: u32, to: u32, label: &str, closed: bool) -> Result<()> {
    let mut rest = label;
    loop {
        let (weight, labelled) = weight(rest)?;
        let class = labelled.starts_with('[').then(|| labelled[1..].split_once(']')).flatten();
        let (names, after) = match class {
            Some((class, after)) => {
                let (negated, class) = class.strip_prefix('^').map_or((false, class), |class| (true, class));
                let listed = context(&format!("lal({class}), b"))?.0;
                let others = draft.symbols.list.iter().filter(|name| !listed.contains(name)).cloned().collect();
                (if negated { others } else { listed }, after.trim_start())
            }
            None => name(labelled, &[',']).map(|(name, after)| (vec![name], after))?,
        };
        let literal = labelled.starts_with(['"', '\'', '[']);
        for name in &names {
            let letter = if literal { name } else { name.strip_prefix('\\').unwrap_or(name) };
            let symbol = if !literal && matches!(name.as_str(), "\\e" | "ε") {
                Edge::SILENT
            } else if closed && draft.symbols.find(letter).is_none() {
                return Err(Code::UnknownSymbol.because(format!("{} is not in the alphabet", quote(letter))));
            } else {
                draft.symbol(letter)?
            };
            draft.edge(from, symbol, to, weight.as_deref())?;
        }
        match after.strip_prefix(',') {
            Some(more) => rest = more,
            None if after.is_empty() => return Ok(()),
            None => return Err(malformed(format!("expected a comma before {}", quote(after)))),
        }
    }
}

fn is_point(node: &Node) -> bool {
    let numbered = node.id.strip_prefix(['I', 'F']).is_some_and(|number| number.parse::<u32>().is_ok());
    numbered || node.attributes.get("shape") == Some("point")
}

pub(super) fn read(dot: &Dot, kind: Option<Kind>, reader: Reader) -> Result<Document> {
    let attribute = |name| dot.attributes.get(name).map(shown);
    let (mut alphabet, mut spec) = match attribute("wfalearn_semiring") {
        Some(text) => (Vec::new(), semiring_text(&text, reader).map_err(|error| error.at("wfalearn_semiring"))?),
        None => context(&attribute("vcsn_context").unwrap_or_default())?,
    };
    if let Some(text) = attribute("wfalearn_alphabet") {
        alphabet =
            json::parse(&text, reader, read_alphabet).map_err(|error| error.at("wfalearn_alphabet"))?.names().to_vec();
    }
    spec.tolerance =
        attribute("wfalearn_tolerance").map(|text| json::parse(&text, reader, Json::positive)).transpose()?;
    let mut draft = Draft::new(kind.map_or_else(|| Kind::new(spec), Ok)?, reader);
    for name in alphabet.iter() {
        draft.symbol(name)?;
    }
    let mut states = Vec::new();
    for node in &dot.nodes {
        let label = node.attributes.get("label").filter(|label| *label != "\\N").map_or(node.id.clone(), shown);
        let label =
            if label.starts_with('"') { name(&label, &[]).map_or(label.clone(), |(name, _)| name) } else { label };
        states.push((!is_point(node)).then(|| draft.fresh_state(&label)).transpose().map_err(on_line(node.line))?);
    }
    for arrow in &dot.arrows {
        let label = shown(arrow.label());
        let alone = || match weight(&label)? {
            (weight, "" | "$") => Ok(weight),
            _ => Err(malformed(format!("an edge at a point has a weight such as \"<2>\", and not {}", quote(&label)))),
        };
        match (states[arrow.from], states[arrow.to]) {
            (Some(from), Some(to)) => transitions(&mut draft, from, to, &label, !alphabet.is_empty()),
            (None, Some(state)) => alone().and_then(|weight| draft.initial(state, weight.as_deref())),
            (Some(state), None) => alone().and_then(|weight| draft.accepting(state, weight.as_deref())),
            (None, None) => Err(malformed("an edge joins two points")),
        }
        .map_err(on_line(arrow.line))?;
    }
    Ok(draft.finish())
}

/// `name` as it stands if nothing but letters, digits and `allowed` are in it.
fn quoted_if_awkward(name: &str, allowed: &str) -> String {
    let plain = name.chars().all(|c| c.is_alphanumeric() || allowed.contains(c));
    if plain && !name.is_empty() && name.trim() == name && name != "ε" { name.into() } else { to_json(&name) }
}

pub(super) fn write(Document { kind, graph }: &Document) -> String {
    let weighed = |weight: &str| {
        if weight == kind.one() { String::new() } else { format!("<{}>", quoted_if_awkward(weight, "+-*/^. ")) }
    };
    let mut text = String::from("digraph {\n");
    let mut line = |line: String| _ = writeln!(text, "  {line}");
    let letters = graph.alphabet.iter().all(|name| name.len() == 1 && name.chars().all(|c| c.is_ascii_alphanumeric()));
    if let Some((weightset, _)) = WEIGHTSETS.iter().find(|(_, name)| letters && *name == kind.name()) {
        let fractional = kind.is_tropical() && graph.edges.iter().any(|edge| edge.weight.contains('/'));
        if !fractional {
            line(format!("vcsn_context = \"lal_char({}), {weightset}\"", graph.alphabet.concat()));
        }
    }
    line(format!("wfalearn_semiring = {}", string(&kind.spec().tables.as_ref().map_or(kind.name().into(), to_json))));
    line(format!("wfalearn_alphabet = {}", string(&to_json(&graph.alphabet))));
    if let Some(tolerance) = kind.spec().tolerance {
        line(format!("wfalearn_tolerance = \"{tolerance:e}\""));
    }
    line("rankdir = LR".into());
    line("node [shape = circle]".into());
    for (state, name) in graph.states.iter().enumerate() {
        line(format!("{state} [label = {}]", string(&quoted_if_awkward(name, "_-+., ()"))));
    }
    line("node [shape = point, width = 0]".into());
    for (q, weight) in graph.initial.iter() {
        line(format!("I{q} -> {q} [label = {}]", string(&weighed(weight))));
    }
    for (q, weight) in graph.finals.iter() {
        line(format!("{q} -> F{q} [label = {}]", string(&weighed(weight))));
    }
    let mut labels: BTreeMap<_, Vec<String>> = BTreeMap::new();
    for Edge { from, symbol, to, weight } in &graph.edges {
        labels
            .entry((from, to))
            .or_default()
            .push(weighed(weight) + &quoted_if_awkward(&graph.alphabet[*symbol as usize], "_"));
    }
    for ((from, to), items) in labels {
        let separator = if items.iter().map(String::len).sum::<usize>() > LONGEST_LINE { ",\n" } else { ", " };
        line(format!("{from} -> {to} [label = {}]", string(&items.join(separator))));
    }
    text + "}\n"
}
