//! A Mealy or Moore machine, a DFA or an NFA, read as a weighted automaton.

use std::collections::{BTreeMap, BTreeSet};

use super::drawing::{Drawing, DrawnTransition};
use super::style::Style;
use crate::error::{Code, Result, quote, suggest};
use crate::io::draft::{Draft, FileContents};
use crate::io::json;
use crate::io::reader::{Hints, Reader, Warning, Weigh, on_line, unsupported};
use crate::model::machine::MachineKind;
use crate::model::{EPSILON_SYMBOL, ModelKind};

const EPSILON: [&str; 7] = ["ε", "ϵ", "λ", "eps", "epsilon", "<eps>", "\\e"];
/// The most keys of `outputs` that a warning names for matching nothing.
const MOST_UNUSED: usize = 10;

pub(super) fn read(
    drawing: &Drawing,
    style: &Style,
    kind: Option<ModelKind>,
    hints: &Hints,
    reader: Reader,
) -> Result<FileContents> {
    if style.kind == MachineKind::Dfa {
        return read_acceptor(drawing, style, kind, hints, reader);
    }
    let is_mealy = style.kind.is_mealy();
    let weigh = hints.weigh.unwrap_or(if is_mealy { Weigh::Sum } else { Weigh::Last });
    let outputs = OutputWeights::read(hints, reader)?;
    let seen: BTreeSet<&str> = match is_mealy {
        true => drawing.transitions.iter().filter_map(|transition| transition.output.as_deref()).collect(),
        false => drawing.states.iter().filter_map(|state| state.output.as_deref()).collect(),
    };
    let integer = ModelKind::named("integer")?;
    let are_whole = seen.iter().all(|output| integer.parse_within(outputs.weight(output), reader.limits).is_ok());
    let machine = if is_mealy { "Mealy" } else { "Moore" };
    let weight = if weigh == Weigh::Sum { "the sum of its outputs" } else { "its last output" };
    let why = format!("No model is named, and the file is a {machine} machine. A word's weight is {weight}");
    let mut draft = Draft::assuming(kind, if are_whole { "integer" } else { "rational" }, &why, reader)?;
    for warning in outputs.unused(&seen) {
        draft.warn(warning);
    }
    let mut builder = WeightedBuilder { draft, drawing, outputs, machine, reader };
    builder.add_machine(style, weigh)?;
    Ok(builder.draft.finish())
}

fn read_acceptor(
    drawing: &Drawing,
    style: &Style,
    kind: Option<ModelKind>,
    hints: &Hints,
    reader: Reader,
) -> Result<FileContents> {
    let mut draft = Draft::new(kind.map_or_else(|| ModelKind::named("boolean"), Ok)?, reader);
    if hints.outputs.is_some() || hints.weigh.is_some() {
        draft.warn(Warning::unused_outputs());
    }
    for state in &drawing.states {
        let place = draft.fresh_state(&state.name)?;
        if state.accepts {
            draft.accepting(place, None)?;
        }
    }
    for &start in &drawing.starts {
        draft.initial(start as u32, None)?;
    }
    for DrawnTransition { from, input, to, line, .. } in &drawing.transitions {
        let symbol =
            if is_epsilon(input, style) { EPSILON_SYMBOL } else { draft.symbol(input).map_err(on_line(*line))? };
        draft.edge(*from as u32, symbol, *to as u32, None)?;
    }
    Ok(draft.finish())
}

fn is_epsilon(input: &str, style: &Style) -> bool {
    !style.is_literal && EPSILON.contains(&input)
}

/// The user's map from output to weight, in which `*` stands for every other output.
struct OutputWeights(BTreeMap<String, String>);

impl OutputWeights {
    fn read(hints: &Hints, reader: Reader) -> Result<Self> {
        let text = hints.outputs.as_deref().unwrap_or("{}");
        let entries = json::parse(text, reader, |json| {
            json.entries(|output, weight| Ok((output.into(), weight.scalar()?.into())))
        });
        Ok(Self(entries.map_err(|error| error.at("outputs"))?.into_iter().collect()))
    }

    fn weight<'a>(&'a self, output: &'a str) -> &'a str {
        self.0.get(output).or(self.0.get("*")).map_or(output, String::as_str)
    }

    fn unused(&self, seen: &BTreeSet<&str>) -> Vec<Warning> {
        let choices: Vec<&str> = seen.iter().copied().collect();
        let unused = self.0.keys().filter(|key| *key != "*" && !seen.contains(key.as_str())).take(MOST_UNUSED);
        let detail =
            |key: &str| format!("outputs: the machine has no output {}; {}", quote(key), suggest(key, &choices));
        unused.map(|key| Warning::new("unused_output", detail(key))).collect()
    }
}

struct WeightedBuilder<'a> {
    draft: Draft<'a>,
    drawing: &'a Drawing,
    outputs: OutputWeights,
    /// "Mealy" or "Moore".
    machine: &'static str,
    reader: Reader<'a>,
}

impl WeightedBuilder<'_> {
    /// Costs add up along a path by themselves. Otherwise each output is sent to one extra state, which keeps what it has
    /// to the end of the word for a sum, and for one step for the last output.
    fn add_machine(&mut self, style: &Style, weigh: Weigh) -> Result<()> {
        let Drawing { states, starts, transitions } = self.drawing;
        let is_sum = weigh == Weigh::Sum;
        let is_along = is_sum && self.draft.kind().is_tropical();
        let mut weights = Vec::new();
        for state in states {
            self.draft.fresh_state(&state.name)?;
            let output = state.output.as_deref().filter(|_| !style.kind.is_mealy());
            weights.push(output.map(|output| self.weight(output)).transpose().map_err(on_line(state.line))?);
        }
        let has_extra = !is_along && (is_sum || style.kind.is_mealy());
        let extra = has_extra.then(|| self.draft.fresh_state(if is_sum { "total" } else { "output" })).transpose()?;
        if extra.is_none() {
            for (state, weight) in (0..).zip(&weights) {
                self.draft.accepting(state, weight.as_deref().filter(|_| !is_along))?;
            }
        }
        let first = weights[starts[0]].as_deref();
        self.draft.initial(starts[0] as u32, first.filter(|_| is_along))?;
        if let (Some(extra), Some(_)) = (extra, first) {
            self.draft.initial(extra, first)?;
        }
        for transition in transitions {
            if is_epsilon(&transition.input, style) {
                return Err(on_line(transition.line)(unsupported("a machine with outputs cannot have ε-transitions")));
            }
            self.add_transition(transition, weights[transition.to].clone(), extra, is_along)
                .map_err(on_line(transition.line))?;
        }
        if let Some(extra) = extra {
            self.draft.accepting(extra, None)?;
            for symbol in (0..self.draft.symbols.len() as u32).filter(|_| is_sum) {
                self.draft.edge(extra, symbol, extra, None)?;
            }
        }
        self.check_complete(has_extra && is_sum);
        Ok(())
    }

    fn add_transition(
        &mut self,
        transition: &DrawnTransition,
        of_target: Option<String>,
        extra: Option<u32>,
        is_along: bool,
    ) -> Result<()> {
        let weight = transition.output.as_deref().map(|output| self.weight(output)).transpose()?.or(of_target);
        let from = transition.from as u32;
        let symbol = self.draft.symbol(&transition.input)?;
        self.draft.edge(from, symbol, transition.to as u32, weight.as_deref().filter(|_| is_along))?;
        extra.map_or(Ok(()), |extra| self.draft.edge(from, symbol, extra, weight.as_deref()))
    }

    /// The text of the weight that `output` stands for. A wrong one is refused here, with advice.
    fn weight(&self, output: &str) -> Result<String> {
        let text = self.outputs.weight(output);
        self.draft.kind().parse_within(text, self.reader.limits).map(|_| text.into()).map_err(|mut error| {
            if error.code == Code::InvalidWeight {
                error.detail += &format!(
                    "; give `outputs`, a map from output to weight such as {{\"ok\": 1, \"*\": 0}}, or give `model` to read \
                     it as a {} machine",
                    self.machine
                );
            }
            error
        })
    }

    fn check_complete(&mut self, keeps_sum: bool) {
        let wanted = self.drawing.states.len().saturating_mul(self.draft.symbols.len());
        let missing = wanted.saturating_sub(self.drawing.transitions.len());
        if missing > 0 {
            let weight = if keeps_sum { "the sum up to there" } else { self.draft.kind().zero() };
            let detail = format!(
                "The machine lacks {missing} of its {wanted} transitions. A word that needs one weighs {weight}."
            );
            self.draft.warn(Warning::new("missing_transitions", detail));
        }
    }
}
