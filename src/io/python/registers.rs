//! An automaton as named registers, with a line for each in the loop.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::notation::{Notation, Operators};
use super::source::{Source, WIDTH};
use super::symbols::Keys;
use crate::model::Graph;

/// With more, a table of transitions is easier to read.
const MOST_REGISTERS: usize = 40;
const LETTERS: &str = "abcdefgijkmnpqrstuvwxyz";
/// A table that is used once stands in its line, if it is this short.
const LONGEST_INLINE: usize = 44;

/// A register's value before the step, or after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Register {
    Old(usize),
    New(usize),
}

/// What a register takes from each value: one weight for each key.
type Update<'a> = BTreeMap<Register, Vec<&'a str>>;

struct Writer<'a> {
    notation: &'a Notation<'a>,
    keys: &'a Keys,
    /// `None` for a register that is always one.
    names: Vec<Option<String>>,
    /// Those that have a name, and how often each table is used.
    tables: Vec<Vec<&'a str>>,
    uses: HashMap<Vec<&'a str>, usize>,
    source: Source,
}

pub(super) fn write(graph: &Graph, notation: &Notation, keys: &Keys) -> Option<Source> {
    if graph.states.len() > MOST_REGISTERS || matches!(notation.operations, Operators::Own) {
        return None;
    }
    let plain = updates(graph, notation, keys);
    let names = names(graph, notation, &plain);
    let shared = with_new_values(&plain, notation.kind.one());
    let (updates, order) = match order(&shared, &names) {
        Some(order) => (&shared, Some(order)),
        None => (&plain, order(&plain, &names)),
    };
    let mut uses = HashMap::new();
    for table in updates.iter().flat_map(BTreeMap::values) {
        *uses.entry(table.clone()).or_default() += 1;
    }
    let mut writer = Writer { notation, keys, names, tables: Vec::new(), uses, source: Source::default() };
    writer.write_start(graph);
    writer.write_loop(updates, order);
    let finals =
        graph.finals.iter().map(|(state, weight)| (Register::Old(*state as usize), vec![weight.as_str()])).collect();
    writer.source.result = writer.expression(&finals, None);
    Some(writer.source)
}

fn updates<'a>(graph: &'a Graph, notation: &'a Notation, keys: &Keys) -> Vec<Update<'a>> {
    let places: HashMap<u32, usize> = keys.keys.iter().map(|(_, symbol)| *symbol).zip(0..).collect();
    let mut updates = vec![Update::new(); graph.states.len()];
    for edge in &graph.edges {
        if let Some(&place) = places.get(&edge.symbol) {
            let table = updates[edge.to as usize].entry(Register::Old(edge.from as usize));
            table.or_insert_with(|| vec![notation.kind.zero(); places.len()])[place] = &edge.weight;
        }
    }
    updates
}

fn keeps_its_value(update: &Update, state: usize, one: &str) -> bool {
    update.get(&Register::Old(state)).is_some_and(|table| table.iter().all(|weight| *weight == one))
}

fn names(graph: &Graph, notation: &Notation, updates: &[Update]) -> Vec<Option<String>> {
    let one = notation.kind.one();
    let keeps = |state: usize| keeps_its_value(&updates[state], state, one);
    let mut letters = LETTERS.chars().map(String::from).chain((1..).map(|number| format!("r{number}")));
    let mut name = |state: usize| {
        if keeps(state) && updates[state].len() == 1 && graph.initial.contains(&(state as u32, one.into())) {
            return None;
        }
        match graph.finals == [(state as u32, one.into())] {
            true if keeps(state) => Some("total".into()),
            true if notation.modulus().is_some() => Some("h".into()),
            true => Some("value".into()),
            false => letters.next(),
        }
    };
    (0..graph.states.len()).map(&mut name).collect()
}

/// Where one update holds all of another, it takes that register's new value.
fn with_new_values<'a>(plain: &[Update<'a>], one: &'a str) -> Vec<Update<'a>> {
    let mut updates = plain.to_vec();
    for (user, update) in updates.iter_mut().enumerate() {
        for (used, part) in plain.iter().enumerate().filter(|&(used, part)| used != user && part.len() > 1) {
            if update.len() > part.len() && part.iter().all(|(value, table)| update.get(value) == Some(table)) {
                let keys = part.values().map(Vec::len).max().unwrap_or(0);
                update.retain(|value, _| !part.contains_key(value));
                update.insert(Register::New(used), vec![one; keys]);
            }
        }
    }
    updates
}

/// An order in which the registers can be assigned one by one.
fn order(updates: &[Update], names: &[Option<String>]) -> Option<Vec<usize>> {
    let mut waiting: Vec<usize> = (0..names.len()).filter(|&state| names[state].is_some()).collect();
    let mut order = Vec::new();
    while !waiting.is_empty() {
        let waits_for = |state: usize, other: usize| {
            other != state
                && (updates[other].contains_key(&Register::Old(state))
                    || updates[state].contains_key(&Register::New(other)))
        };
        let ready = waiting.iter().position(|&state| waiting.iter().all(|&other| !waits_for(state, other)))?;
        order.push(waiting.remove(ready));
    }
    Some(order)
}

impl<'a> Writer<'a> {
    fn named(&self) -> Vec<(usize, String)> {
        self.names.iter().enumerate().filter_map(|(state, name)| Some((state, name.clone()?))).collect()
    }

    fn write_start(&mut self, graph: &Graph) {
        let mut by_value: Vec<(String, Vec<String>)> = Vec::new();
        for (state, name) in self.named() {
            let weight =
                graph.initial.iter().find(|(other, _)| *other as usize == state).map(|(_, weight)| weight.as_str());
            let value = self.notation.literal(weight.unwrap_or(self.notation.kind.zero()), &mut self.source);
            match by_value.iter_mut().find(|(other, _)| *other == value) {
                Some((_, names)) => names.push(name),
                None => by_value.push((value, vec![name])),
            }
        }
        for (value, names) in by_value {
            self.source.line(1, format!("{} = {value}", names.join(" = ")));
        }
    }

    fn write_loop(&mut self, updates: &[Update<'a>], order: Option<Vec<usize>>) {
        let named = self.named();
        let is_still = |&(state, _): &(usize, String)| {
            updates[state].len() == 1 && keeps_its_value(&updates[state], state, self.notation.kind.one())
        };
        if named.iter().all(is_still) || self.keys.keys.is_empty() {
            return;
        }
        self.keys.open_loop(&mut self.source);
        if let Some(order) = order {
            for state in order {
                let line = self.assignment(state, &updates[state]);
                self.source.line(2, line);
            }
            return;
        }
        let values: Vec<String> =
            named.iter().map(|(state, _)| self.expression(&updates[*state], Some(*state))).collect();
        let names = named.into_iter().map(|(_, name)| name).collect::<Vec<_>>().join(", ");
        let line = format!("{names} = {}", values.join(", "));
        if line.len() + "        ".len() <= WIDTH {
            return self.source.line(2, line);
        }
        self.source.line(2, format!("{names} = ("));
        for value in values {
            self.source.line(3, value + ",");
        }
        self.source.line(2, ")");
    }

    fn assignment(&mut self, state: usize, update: &Update<'a>) -> String {
        let name = self.names[state].clone().unwrap_or_default();
        let is_plain = matches!(self.notation.operations, Operators::Numbers(None));
        if is_plain && update.len() > 1 && keeps_its_value(update, state, self.notation.kind.one()) {
            let terms = self.terms(update, Some(state));
            return format!("{name} += {}", self.notation.sum(&terms[1..]));
        }
        format!("{name} = {}", self.expression(update, Some(state)))
    }

    /// A constant, or another register as it is, needs no reducing.
    fn expression(&mut self, update: &Update<'a>, own: Option<usize>) -> String {
        let kind = self.notation.kind;
        let Some((&(Register::Old(state) | Register::New(state)), table)) = update.first_key_value() else {
            return self.notation.literal(kind.zero(), &mut self.source);
        };
        let is_lone = update.len() == 1 && table.iter().all(|weight| *weight == table[0]);
        match &self.names[state] {
            None if is_lone => self.notation.literal(table[0], &mut self.source),
            Some(name) if is_lone && table[0] == kind.one() => name.clone(),
            _ => self.notation.sum(&self.terms(update, own)),
        }
    }

    /// With the register's `own` value first, and a constant last.
    fn terms(&mut self, update: &Update<'a>, own: Option<usize>) -> Vec<String> {
        let mut parts: Vec<(usize, &Vec<&str>)> =
            update.iter().map(|(&(Register::Old(state) | Register::New(state)), table)| (state, table)).collect();
        parts.sort_by_key(|&(state, _)| (Some(state) != own, self.names[state].is_none()));
        parts.into_iter().map(|(state, table)| self.term(table, state)).collect()
    }

    fn term(&mut self, table: &[&'a str], state: usize) -> String {
        let is_uniform = table.iter().all(|weight| *weight == table[0]);
        let factor =
            if is_uniform { self.notation.coefficient(table[0], &mut self.source) } else { self.lookup(table) };
        let Some(name) = &self.names[state] else { return factor };
        let is_minus_one = factor == "-1"
            || self.notation.modulus().is_some_and(|modulus| modulus > 2 && factor == (modulus - 1).to_string());
        match self.notation.operations {
            _ if is_uniform && table[0] == self.notation.kind.one() => name.clone(),
            Operators::Numbers(_) if is_minus_one => format!("-{name}"),
            _ => self.notation.times(&factor, name),
        }
    }

    /// The weight of the symbol at hand. Zeros are left out if they are most of the `table`.
    fn lookup(&mut self, table: &[&'a str]) -> String {
        let zero = self.notation.kind.zero();
        let used: Vec<usize> = (0..table.len()).filter(|&place| table[place] != zero).collect();
        let is_number = !matches!(self.notation.operations, Operators::Costs(_));
        if let [only] = used[..]
            && is_number
            && table[only] == self.notation.kind.one()
        {
            return format!("int(symbol == {})", self.keys.keys[only].0);
        }
        let is_sparse = 2 * used.len() < table.len();
        let places = if is_sparse { used } else { (0..table.len()).collect() };
        let entry = |place: usize| {
            format!("{}: {}", self.keys.keys[place].0, self.notation.coefficient(table[place], &mut self.source))
        };
        let entries: Vec<String> = places.into_iter().map(entry).collect();
        let access = if is_sparse {
            format!(".get(symbol, {})", self.notation.literal(zero, &mut self.source))
        } else {
            "[symbol]".into()
        };
        let inline = format!("{{{}}}", entries.join(", "));
        if inline.len() <= LONGEST_INLINE && self.uses.get(table) == Some(&1) {
            return inline + &access;
        }
        let place = self.tables.iter().position(|other| other == table).unwrap_or(self.tables.len());
        let name = if place == 0 { "VALUES".into() } else { format!("VALUES_{}", place + 1) };
        if place == self.tables.len() {
            self.tables.push(table.to_vec());
            self.source.table(&name, &entries);
        }
        name + &access
    }
}
