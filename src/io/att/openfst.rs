//! OpenFst's dialect, which is also ours. The first line's state is the start. A label is a name, or a number with 0 for ε.
//!
//! It has one initial state and no initial weights. So we write an extra first state with ε-arcs, and take it away again.

use super::build::{ArcLabel, Rules, StartState};
use super::hfst;
use super::lines::{Lines, is_number};
use crate::error::Result;
use crate::io::draft::Draft;
use crate::io::reader::{Reader, Warning};

/// OpenFst has no name of its own for ε. These are the ones that its users give it.
pub(super) const EPSILON: [&str; 3] = ["<eps>", "<epsilon>", "ε"];

pub(super) fn rules(lines: &Lines, draft: &mut Draft, reader: Reader) -> Rules {
    let labels = if has_two_labels(lines, draft, reader) { 2 } else { 1 };
    if lines.arcs().next().is_some()
        && lines.arcs().all(|arc| arc.rest.len() == 2 && arc.rest.iter().all(|field| is_number(field)))
    {
        let taken = if labels == 2 {
            "an output label, and not a weight"
        } else {
            "a weight, and not a transducer's output label"
        };
        let detail = format!(
            "Each arc is four whole numbers. The last is taken to be {taken}. Two labels and a weight leave no doubt."
        );
        draft.warn(Warning::new("assumed_columns", detail));
    }
    Rules { labels, start: start(lines), meaning: if lines.are_numbered() { numbered } else { named } }
}

/// Four fields are two labels, or a label and a weight. The other lines tell which.
fn has_two_labels(lines: &Lines, draft: &Draft, reader: Reader) -> bool {
    let is_weight = |field: &str| draft.kind().parse_within(field, reader.limits).is_ok();
    if lines.arcs().any(|arc| arc.rest.len() > 2) {
        return true;
    }
    lines.arcs().all(|arc| arc.rest.len() == 2)
        && (lines.arcs().all(|arc| arc.rest[0] == arc.rest[1])
            || lines.arcs().any(|arc| arc.rest[0] == arc.rest[1] && !is_weight(arc.rest[1])))
}

fn start(lines: &Lines) -> StartState {
    let Some(first) = lines.0.first().map(|line| line.from) else { return StartState::Extra(0) };
    let is_extra = lines.0.iter().all(|line| match line.to {
        Some(to) => to != first && (line.from != first || line.rest[0] == EPSILON[0]),
        None => line.from != first,
    });
    if is_extra { StartState::Extra(first) } else { StartState::State(first) }
}

fn numbered(label: &str) -> Result<ArcLabel<'_>> {
    Ok(if label == "0" { ArcLabel::Epsilon } else { ArcLabel::Symbol(label.into()) })
}

/// A file that has been through HFST keeps its special labels.
fn named(label: &str) -> Result<ArcLabel<'_>> {
    if EPSILON.contains(&label) { Ok(ArcLabel::Epsilon) } else { hfst::meaning(label) }
}
