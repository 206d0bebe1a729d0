//! A machine with a long chain of states, as a variable that counts.
//!
//! The count is the place of the state in the chain. States in a row that move alike share one branch of the code.

use std::ops::Range;

use super::notation::{Notation, Operators};
use super::source::{Source, string};
use super::symbols::Keys;
use crate::explain::{Combine, Counter};
use crate::model::machine::Label;
use crate::model::word::{Symbol, alike};

/// With more branches, it is no plain counter.
const MOST_BRANCHES: usize = 8;

/// What a symbol does to the count.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum CountChange {
    By(isize),
    To(usize),
}

/// With the output on the way, if the machine is a Mealy machine.
type Reaction = (CountChange, Option<Label>);

struct CounterWriter<'a> {
    counter: &'a Counter,
    notation: &'a Notation<'a>,
    keys: &'a Keys,
    /// For each state.
    counts: Vec<usize>,
}

/// `initial` is the weight of the empty word, if the counter is inside an automaton.
pub(super) fn write(counter: &Counter, initial: &str, notation: &Notation, keys: &Keys) -> Option<Source> {
    let is_weighted = notation.kind.machine().is_none();
    if counter.combine == Some(Combine::Product) || (is_weighted && matches!(notation.operations, Operators::Own)) {
        return None;
    }
    let mut counts = vec![0; counter.states.len()];
    for (count, &state) in counter.states.iter().enumerate() {
        counts[state] = count;
    }
    let writer = CounterWriter { counter, notation, keys, counts };
    let mut source = Source::default();
    source.line(1, "count = 0");
    if counter.combine.is_some() {
        let initial = notation.literal(initial, &mut source);
        source.line(1, format!("result = {initial}"));
    } else if counter.machine.kind.is_mealy() {
        source.line(1, "result = []");
    }
    keys.open_loop(&mut source);
    writer.write_moves(&mut source)?;
    match notation.modulus().filter(|_| counter.combine == Some(Combine::Sum)) {
        Some(modulus) => source.result = format!("result % {modulus}"),
        None if counter.machine.kind.is_mealy() => source.result = "result".into(),
        None => writer.write_outputs(&mut source)?,
    }
    Some(source)
}

/// Cuts the counts below `end` into ranges, each as long as `fits` allows. `None` if there are too many.
fn ranges(end: usize, fits: impl Fn(usize, usize) -> bool) -> Option<Vec<Range<usize>>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for count in 0..end {
        match ranges.last_mut().filter(|range| fits(range.start, count)) {
            Some(range) => range.end += 1,
            None => ranges.push(count..count + 1),
        }
    }
    (ranges.len() <= MOST_BRANCHES).then_some(ranges)
}

/// Opens the branch in this `place` among those that stand side by side. The last needs no `condition`.
fn branch(place: usize, condition: Option<String>) -> String {
    match condition {
        Some(condition) if place == 0 => format!("if {condition}:"),
        Some(condition) => format!("elif {condition}:"),
        None => "else:".into(),
    }
}

/// The condition for a `range` of counts, where the lower ones have been dealt with.
fn below(range: &Range<usize>) -> String {
    if range.len() == 1 { format!("count == {}", range.start) } else { format!("count < {}", range.end) }
}

impl CounterWriter<'_> {
    /// The count after `symbol`, and a Mealy machine's output.
    fn step(&self, count: usize, symbol: Symbol) -> (usize, Option<Label>) {
        let machine = &self.counter.machine;
        let state = self.counter.states[count];
        let output = machine.kind.is_mealy().then(|| machine.step_label(state, symbol));
        (self.counts[machine.next(state, symbol)], output)
    }

    /// The one that gives the steps of both the counts `first` and `other`, if there is one.
    fn action(&self, first: usize, other: usize, symbol: Symbol) -> Option<Reaction> {
        let (target, output) = self.step(first, symbol);
        let (other_target, other_output) = self.step(other, symbol);
        let distance = target as isize - first as isize;
        let change = match () {
            () if output != other_output => return None,
            () if first == other && distance != 0 => CountChange::To(target),
            () if other_target as isize - other as isize == distance => CountChange::By(distance),
            () if other_target == target => CountChange::To(target),
            () => return None,
        };
        Some((change, output))
    }

    /// Of each key.
    fn actions(&self, first: usize, other: usize) -> Option<Vec<Reaction>> {
        self.keys.symbols().into_iter().map(|symbol| self.action(first, other, symbol)).collect()
    }

    fn write_moves(&self, source: &mut Source) -> Option<()> {
        let fits = |first: usize, count: usize| {
            let actions = self.actions(first, count);
            // A state that is alone before a chain may fit the chain's first by chance, and not its second.
            let third = (count + 1).min(self.counts.len() - 1).min(first + 2);
            actions.is_some() && actions == self.actions(first, if count == first + 1 { third } else { first + 1 })
        };
        let ranges = ranges(self.counts.len(), fits)?;
        for (place, range) in ranges.iter().enumerate() {
            let actions = self.actions(range.start, range.end - 1)?;
            let is_last = place + 1 == ranges.len();
            if is_last && actions.iter().all(|&action| self.statements(action, source).is_empty()) {
                break;
            }
            source.line(2, branch(place, (!is_last || place == 0).then(|| below(range))));
            self.write_actions(&actions, source);
        }
        Some(())
    }

    /// The keys that do the same share a branch. Those that do nothing need none.
    fn write_actions(&self, actions: &[Reaction], source: &mut Source) {
        let mut groups = alike(actions);
        let count = groups.len();
        groups.sort_by_key(Vec::len);
        groups.retain(|group| !self.statements(actions[group[0] as usize], source).is_empty());
        if groups.is_empty() {
            source.line(3, "pass");
        }
        for (place, group) in groups.iter().enumerate() {
            if count > 1 {
                source.line(3, branch(place, (place + 1 < count).then(|| self.is_among(group))));
            }
            for statement in self.statements(actions[group[0] as usize], source) {
                source.line(if count > 1 { 4 } else { 3 }, statement);
            }
        }
    }

    /// The condition for a `group` of keys, by their places.
    fn is_among(&self, group: &[Symbol]) -> String {
        let literals: Vec<&str> = group.iter().map(|&place| self.keys.keys[place as usize].0.as_str()).collect();
        match literals[..] {
            [only] => format!("symbol == {only}"),
            _ => format!("symbol in ({})", literals.join(", ")),
        }
    }

    fn statements(&self, (change, output): Reaction, source: &mut Source) -> Vec<String> {
        let of_count = match change {
            CountChange::By(0) => None,
            CountChange::By(distance) if distance < 0 => Some(format!("count -= {}", -distance)),
            CountChange::By(distance) => Some(format!("count += {distance}")),
            CountChange::To(count) => Some(format!("count = {count}")),
        };
        let of_output = match (output.map(|label| self.counter.machine.names.name(label)), self.counter.combine) {
            (None, _) | (Some("0"), Some(Combine::Sum)) => None,
            (Some(output), None) => Some(format!("result.append({})", string(output))),
            (Some(output), Some(Combine::Sum)) => Some(format!("result += {}", self.literal(output, source))),
            (Some(output), Some(_)) => Some(format!("result = {}", self.literal(output, source))),
        };
        of_count.into_iter().chain(of_output).collect()
    }

    fn literal(&self, output: &str, source: &mut Source) -> String {
        if self.notation.kind.machine().is_some() { string(output) } else { self.notation.literal(output, source) }
    }

    /// Of a machine whose states have outputs.
    fn output(&self, count: usize) -> &str {
        let machine = &self.counter.machine;
        machine.names.name(machine.own_labels(self.counter.states[count])[0])
    }

    /// By how much the output of `count` is above that of the count before, if both are small whole numbers.
    fn rise(&self, count: usize) -> Option<i64> {
        let number = |text: &str| text.parse::<i32>().ok().filter(|number| number.to_string() == text).map(i64::from);
        Some(number(self.output(count))? - number(self.output(count - 1))?)
    }

    fn write_outputs(&self, source: &mut Source) -> Option<()> {
        let end = self.counts.len();
        let is_same = |first: usize, count: usize| self.output(first) == self.output(count);
        if (0..end).all(|count| ["0", "1"].contains(&self.output(count))) {
            let accepting = ranges(end, is_same)?.into_iter().filter(|range| self.output(range.start) == "1");
            let within = |range: Range<usize>| match range.len() {
                1 => below(&range),
                _ => format!("{} <= count <= {}", range.start, range.end - 1),
            };
            let condition = accepting.map(within).reduce(|first, second| format!("{first} or {second}"))?;
            source.result = format!("{} if {condition} else {}", self.literal("1", source), self.literal("0", source));
            source.condition = Some(condition);
            return Some(());
        }
        let is_in_line = |first: usize, count: usize| match self.rise(first + 1) {
            Some(rise) => self.rise(count) == Some(rise),
            None => is_same(first, count),
        };
        let ranges = ranges(end, is_in_line)?;
        if let [all] = &ranges[..] {
            source.result = self.formula(all, source)?;
            return Some(());
        }
        for (place, range) in ranges.iter().enumerate() {
            let formula = self.formula(range, source)?;
            source.line(1, branch(place, (place + 1 < ranges.len()).then(|| below(range))));
            source.line(2, format!("result = {formula}"));
        }
        source.result = "result".into();
        Some(())
    }

    /// The output of each count in `range`, which are all the same or rise evenly.
    fn formula(&self, range: &Range<usize>, source: &mut Source) -> Option<String> {
        let first = self.output(range.start);
        let rise = if range.len() > 1 { self.rise(range.start + 1).unwrap_or(0) } else { 0 };
        if rise == 0 {
            return Some(self.literal(first, source));
        }
        let product = if rise == 1 { "count".into() } else { format!("{rise} * count") };
        let number = match first.parse::<i64>().ok()? - rise * range.start as i64 {
            0 => product,
            offset if offset < 0 => format!("{product} - {}", -offset),
            offset => format!("{product} + {offset}"),
        };
        Some(if self.notation.kind.machine().is_some() { format!("str({number})") } else { number })
    }
}
