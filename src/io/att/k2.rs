//! k2's dialect. State 0 is the start. Every arc has a score, labels are numbers, and 0 is ε. The one final state is
//! entered by the arcs that are labelled −1, which read nothing.

use super::build::{ArcLabel, Rules, StartState};
use super::lines::Lines;
use crate::error::{Result, quote};
use crate::io::reader::malformed;

const END: &str = "-1";

pub(super) fn wrote(lines: &Lines) -> bool {
    let mut finals = lines.finals();
    let (Some(last), None) = (finals.next(), finals.next()) else { return false };
    last.rest.is_empty()
        && lines.labels().any(|label| label == END)
        && lines.labels().all(|label| meaning(label).is_ok())
        && lines.arcs().all(|arc| arc.from != last.from && (arc.to == Some(last.from)) == (arc.rest[0] == END))
}

pub(super) fn rules(lines: &Lines) -> Rules {
    let labels = if lines.arcs().any(|arc| arc.rest.len() > 2) { 2 } else { 1 };
    Rules { labels, start: StartState::State(0), meaning }
}

fn meaning(label: &str) -> Result<ArcLabel<'_>> {
    match label {
        END => Ok(ArcLabel::End),
        "0" => Ok(ArcLabel::Epsilon),
        _ if label.parse::<u32>().is_ok() => Ok(ArcLabel::Symbol(label.into())),
        _ => Err(malformed(format!("a label of k2 is a number from -1 up, and not {}", quote(label)))),
    }
}
