//! Writes AT&T text for OpenFst, HFST or foma.

use std::fmt::Write;

use super::hfst;
use super::lines::is_number;
use super::openfst::EPSILON;
use crate::algebra::semiring::{BigInt, Rational, Semiring};
use crate::error::{Code, Result, quote};
use crate::io::document::Document;
use crate::io::reader::unsupported;
use crate::model::{Edge, Graph};

fn check_symbols(graph: &Graph) -> Result<()> {
    let unfit = |name: &&String| {
        EPSILON.contains(&name.as_str())
            || hfst::is_special(name)
            || name.chars().any(|c| c.is_whitespace() || c.is_control())
    };
    graph.alphabet.iter().find(unfit).map_or(Ok(()), |name| {
        let detail = format!(
            "AT&T text cannot hold the symbol {}: white space ends a field, and some names are special",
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

pub(in crate::io) fn write_openfst(Document { kind, graph, .. }: &Document) -> Result<String> {
    check_symbols(graph)?;
    if kind.written().tables.is_some() {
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

pub(in crate::io) fn symbol_table(graph: &Graph) -> Result<String> {
    let names = [EPSILON[0]].into_iter().chain(graph.alphabet.iter().map(String::as_str));
    check_symbols(graph)?;
    Ok(names.enumerate().map(|(number, name)| format!("{name}\t{number}\n")).collect())
}

pub(in crate::io) fn write_hfst(document: &Document) -> Result<String> {
    let escaped =
        |name: &str| hfst::ESCAPES[..2].iter().fold(name.to_owned(), |name, (escape, text)| name.replace(text, escape));
    let weight = |cost: &str| match document.kind.name() {
        "boolean" => Ok("\t0".into()),
        "min-plus" if cost.contains('/') => Ok(format!("\t{}", decimal(cost)?)),
        "min-plus" => Ok(format!("\t{cost}")),
        other => Err(unsupported(format!("HFST cannot hold the semiring {other}; it has min-plus and boolean"))),
    };
    write_from_zero(document, &escaped, &weight)
}

pub(in crate::io) fn write_foma(document: &Document) -> Result<String> {
    let kind = &document.kind;
    let weight = |weight: &str| match kind.name() {
        "boolean" | "min-plus" if weight == kind.one() => Ok(String::new()),
        _ => Err(unsupported(format!(
            "foma cannot hold the weight {} over {}; it has no weights",
            quote(weight),
            kind.name()
        ))),
    };
    write_from_zero(document, &str::to_owned, &weight)
}

/// State 0 is an extra one, with an ε-arc to each initial state. So the text is also known for this dialect by its labels.
fn write_from_zero(
    document: &Document,
    spell: &dyn Fn(&str) -> String,
    weigh: &dyn Fn(&str) -> Result<String>,
) -> Result<String> {
    let graph = &document.graph;
    let mut labels = Vec::new();
    for name in &graph.alphabet {
        let label = spell(name);
        if name == EPSILON[0] || hfst::is_special(name) || label.contains(char::is_control) {
            return Err(unsupported(format!("AT&T text cannot hold the symbol {}", quote(name))));
        }
        labels.push(label);
    }
    let one = weigh(document.kind.one())?;
    let dead = graph.states.len() + 1;
    let epsilon = hfst::EPSILON[0];
    let mut text = String::new();
    for (state, weight) in &graph.initial {
        _ = writeln!(text, "0\t{}\t{epsilon}\t{epsilon}{}", state + 1, weigh(weight)?);
    }
    if graph.initial.is_empty() {
        _ = writeln!(text, "0\t{dead}\t{epsilon}\t{epsilon}{one}");
    }
    let mut is_used = vec![false; labels.len()];
    for Edge { from, symbol, to, weight } in &graph.edges {
        is_used[*symbol as usize] = true;
        let label = &labels[*symbol as usize];
        _ = writeln!(text, "{}\t{}\t{label}\t{label}{}", from + 1, to + 1, weigh(weight)?);
    }
    // An arc that leads nowhere keeps a symbol in the alphabet.
    for (label, _) in labels.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
        _ = writeln!(text, "0\t{dead}\t{label}\t{label}{one}");
    }
    for (state, weight) in &graph.finals {
        _ = writeln!(text, "{}{}", state + 1, weigh(weight)?);
    }
    Ok(text)
}
