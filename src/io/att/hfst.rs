//! The dialect of HFST and foma. State 0 is the start, an arc has two labels, and a special one stands between `@`.
//! Any other label is itself, `0` and `ε` too. HFST writes six decimals, and foma no weights.

use super::build::{ArcLabel, Rules, StartState};
use super::lines::Lines;
use crate::error::{Result, quote};
use crate::io::name::Format;
use crate::io::reader::{Warning, unsupported};

pub(super) const RULES: Rules = Rules { labels: 2, start: StartState::State(0), meaning };
pub(super) const EPSILON: [&str; 2] = ["@0@", "@_EPSILON_SYMBOL_@"];
/// HFST replaces these within a label.
pub(super) const ESCAPES: [(&str, &str); 3] = [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")];
const WILDCARDS: [&str; 3] = ["@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@", "@_DEFAULT_SYMBOL_@"];
const DECIMALS: usize = 6;

pub(super) fn meaning(label: &str) -> Result<ArcLabel<'_>> {
    if EPSILON.contains(&label) {
        return Ok(ArcLabel::Epsilon);
    }
    if WILDCARDS.contains(&label) {
        return Err(unsupported(format!(
            "{} is a wildcard for any symbol outside the alphabet, and here an alphabet is closed. Intersect the \
             automaton with the words over your own symbols first",
            quote(label)
        )));
    }
    if is_flag(label) {
        return Err(unsupported(format!(
            "{} is a flag diacritic, which reads no input and rules out some paths. Remove the flags first, with \
             hfst-eliminate-flags or foma's `eliminate flags`",
            quote(label)
        )));
    }
    if !label.contains("@_") {
        return Ok(ArcLabel::Symbol(label.into()));
    }
    Ok(ArcLabel::Symbol(
        ESCAPES.iter().fold(label.to_owned(), |name, (escape, text)| name.replace(escape, text)).into(),
    ))
}

/// Such as `@P.NUMBER.PLURAL@`.
fn is_flag(label: &str) -> bool {
    matches!(label.as_bytes(), [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, .., b'@'])
}

/// Whether `label` would be read as something other than itself.
pub(super) fn is_special(label: &str) -> bool {
    !matches!(meaning(label), Ok(ArcLabel::Symbol(name)) if name == label)
}

fn has_two_labels(lines: &Lines) -> bool {
    lines.arcs().all(|arc| arc.rest.len() == 3 || (arc.rest.len() == 2 && arc.rest[0] == arc.rest[1]))
}

/// Whether it is laid out as foma writes, which is also how OpenFst prints an automaton with no weights.
fn may_be_fomas(lines: &Lines) -> bool {
    lines.arcs().all(|arc| arc.has_tabs && arc.rest.len() == 2) && lines.finals().all(|line| line.rest.is_empty())
}

pub(super) fn wrote(lines: &Lines) -> bool {
    let has_decimals = |weight: Option<&&str>| {
        weight.and_then(|text| text.split_once('.')).is_some_and(|(_, part)| part.len() == DECIMALS)
    };
    let is_hfsts = lines.arcs().all(|arc| arc.has_tabs && has_decimals(arc.rest.get(2)))
        && lines.finals().all(|line| has_decimals(line.rest.first()));
    let is_marked = lines.labels().any(|label| is_special(label) || label.contains(' '));
    let is_greek = lines.labels().any(|label| label != "ε" && label.chars().any(|c| ('α'..='ω').contains(&c)));
    let is_openfsts = lines.labels().any(|label| label == "<eps>") || lines.0.iter().all(|line| line.from != 0);
    has_two_labels(lines) && !is_openfsts && (is_marked || is_hfsts || (is_greek && may_be_fomas(lines)))
}

/// If nothing but the layout has decided whether a label is ε.
pub(super) fn doubt(lines: &Lines, dialect: Format) -> Option<Warning> {
    let doubtful = if lines.are_numbered() { "0" } else { "ε" };
    if !lines.labels().any(|label| label == doubtful) || lines.labels().any(is_special) {
        return None;
    }
    let (taken, other) = match dialect {
        Format::Hfst => ("a symbol, as HFST and foma mean it", "openfst"),
        Format::Att if has_two_labels(lines) && may_be_fomas(lines) => {
            ("ε, which reads nothing, as in OpenFst", "foma")
        }
        _ => return None,
    };
    let detail = format!(
        "The label {doubtful} is taken to be {taken}. If that is wrong, give ?format={other} or --from {other}."
    );
    Some(Warning::new("assumed_dialect", detail))
}
