//! Knows the models that AALpy saves and that we do not read, so that none passes for a machine with odd symbols.

use hashbrown::HashMap;

use crate::error::{Result, quote};
use crate::io::dot::marks::{is_accepting, trailing_number, transitions};
use crate::io::dot::syntax::Dot;
use crate::io::dot::text::shown;
use crate::io::reader::{on_line, unsupported};
use crate::model::machine::MachineKind;

/// Probabilities may have been rounded for a picture.
const NEARLY_ONE: std::ops::RangeInclusive<f64> = 0.9..=1.1;

pub(super) fn refuse(dot: &Dot, model: Option<MachineKind>) -> Result<()> {
    let Some(first) = transitions(dot).next() else { return Ok(()) };
    let labels: Vec<(usize, String)> = transitions(dot).map(|arrow| (arrow.from, shown(arrow.label()))).collect();
    let has_accepting = dot.nodes.iter().any(is_accepting);
    let all_have_slashes = labels.iter().all(|(_, label)| label.contains('/'));
    if transitions(dot).any(|arrow| arrow.attributes.get("wfalearn_exact").is_some()) {
        return Ok(());
    }
    let what = if !has_accepting && is_stochastic(&labels, |label| trailing_number(label, ':')) {
        if all_have_slashes { "a stochastic Mealy machine" } else { "a Markov decision process" }
    } else if !has_accepting && model.is_none() && is_stochastic(&labels, |label| Some(("", label))) {
        "a Markov chain"
    } else {
        return if has_accepting || !all_have_slashes { refuse_stack(dot) } else { Ok(()) };
    };
    Err(on_line(first.line)(unsupported(format!(
        "the edge {} ends in a probability, as all the others do, so this is {what}. It gives a word no one output or \
         weight, and is not read",
        quote(&labels[0].1)
    ))))
}

/// Whether each label ends in a probability, and those of each state and input add up to one.
fn is_stochastic(labels: &[(usize, String)], split: fn(&str) -> Option<(&str, &str)>) -> bool {
    let mut totals: HashMap<(usize, &str), (f64, usize)> = HashMap::new();
    let mut has_fraction = false;
    for (state, label) in labels {
        let Some((rest, number)) = split(label) else { return false };
        let Some(probability) = number.parse().ok().filter(|value| (0.0..=1.0).contains(value)) else { return false };
        has_fraction |= number.contains(['.', 'e']);
        let (total, count) = totals.entry((*state, rest.split('/').next().unwrap_or_default())).or_default();
        *total += probability;
        *count += 1;
    }
    // A picture may leave out the loops, so one whole choice among several edges is enough.
    let is_whole = |(total, _): &(f64, usize)| NEARLY_ONE.contains(total);
    has_fraction && (totals.values().all(is_whole) || totals.values().any(|choice| choice.1 > 1 && is_whole(choice)))
}

fn refuse_stack(dot: &Dot) -> Result<()> {
    let uses_stack = |label: &str| [" / push(", " / pop(", " / ('"].iter().any(|action| label.contains(action));
    let Some(arrow) = transitions(dot).find(|arrow| uses_stack(arrow.label())) else { return Ok(()) };
    let detail = format!(
        "the edge {} works on a stack, so this is a pushdown automaton, which is not read",
        quote(arrow.label())
    );
    Err(on_line(arrow.line)(unsupported(detail)))
}
