//! Reads the lines of a file by the rules of its dialect.

use std::borrow::Cow;
use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::lines::{Line, Lines};
use super::symbols::SymbolTable;
use crate::error::{Code, Result};
use crate::io::draft::{Draft, FileContents};
use crate::io::reader::{Reader, malformed, on_line, transducer};
use crate::model::{EPSILON_SYMBOL, Graph};

/// What a label stands for.
pub(super) enum ArcLabel<'a> {
    Symbol(Cow<'a, str>),
    Epsilon,
    /// It reads nothing, whatever a symbol table says.
    End,
}

#[derive(Clone, Copy)]
pub(super) enum StartState {
    State(u64),
    /// This state is none of the automaton's. Its arcs give the initial weights.
    Extra(u64),
}

pub(super) struct Rules {
    /// How many an arc has.
    pub labels: usize,
    pub start: StartState,
    pub meaning: fn(&str) -> Result<ArcLabel<'_>>,
}

struct AttBuilder<'a, 'r> {
    draft: Draft<'r>,
    rules: &'a Rules,
    table: Option<&'a SymbolTable<'a>>,
    /// By their numbers in the file.
    states: HashMap<u64, u32>,
}

pub(super) fn build(
    lines: &Lines,
    rules: &Rules,
    table: Option<&SymbolTable>,
    mut draft: Draft,
    reader: Reader,
) -> Result<FileContents> {
    let mut numbers = BTreeSet::new();
    for line in &lines.0 {
        numbers.extend([line.from].into_iter().chain(line.to));
        reader.limits.states(numbers.len().saturating_sub(1))?;
    }
    match rules.start {
        StartState::State(start) => numbers.insert(start),
        StartState::Extra(start) => numbers.remove(&start),
    };
    let mut states = HashMap::new();
    for number in numbers {
        states.insert(number, draft.state(&format!("q{number}"))?);
    }
    if let StartState::State(start) = rules.start {
        draft.initial(states[&start], None)?;
    }
    let mut builder = AttBuilder { draft, rules, table, states };
    for arc in lines.arcs() {
        builder.add_arc(arc).map_err(on_line(arc.number))?;
    }
    // Every writer's own reader keeps the last line for a state.
    let last: HashMap<u64, usize> = lines.finals().map(|line| (line.from, line.number)).collect();
    for line in lines.finals().filter(|line| last[&line.from] == line.number) {
        builder
            .draft
            .accepting(builder.states[&line.from], line.rest.first().copied())
            .map_err(on_line(line.number))?;
    }
    let mut reading = builder.draft.finish();
    drop_placeholder(&mut reading);
    Ok(reading)
}

impl AttBuilder<'_, '_> {
    fn add_arc(&mut self, arc: &Line) -> Result<()> {
        let count = self.rules.labels;
        let Some((labels, weight @ ([] | [_]))) = arc.rest.split_at_checked(count) else {
            let found = arc.rest.len() + 2;
            return Err(malformed(format!("an arc has {} or {} fields here, and not {found}", count + 2, count + 3)));
        };
        let label = (self.rules.meaning)(labels[0])?;
        if labels[0] != labels[count - 1] {
            return Err(transducer(labels[0], labels[count - 1]));
        }
        let to = self.states[&arc.to.unwrap_or_default()];
        let weight = weight.first().copied();
        let Some(&from) = self.states.get(&arc.from) else { return self.draft.initial(to, weight) };
        let symbol = match (label, self.table) {
            (ArcLabel::End, _) | (ArcLabel::Epsilon, None) => EPSILON_SYMBOL,
            (_, Some(table)) => table.symbol(labels[0])?,
            (ArcLabel::Symbol(name), None) => self.draft.symbol(&name)?,
        };
        self.draft.edge(from, symbol, to, weight).map_err(|mut error| {
            if error.code == Code::InvalidWeight && count == 1 {
                error.detail += ". If it is an output label, this is a transducer, which is no weighted automaton";
            }
            error
        })
    }
}

/// An automaton with no states is written with one, which carries its alphabet.
fn drop_placeholder(FileContents { graph, kind, .. }: &mut FileContents) {
    if graph.states.len() == 1 && graph.weights().all(|weight| kind.is_zero(weight)) {
        *graph = Graph { alphabet: std::mem::take(&mut graph.alphabet), ..Graph::default() };
    }
}
