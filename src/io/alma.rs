//! ALMA's text for automata modulo 2: the alphabet, the number of states, the final vector, and one
//! matrix for each symbol. The first state is initial. Old files start with the size of the alphabet.

use super::draft::{Draft, FileContents};
use super::reader::{Reader, buchi, malformed, on_line};
use super::text::{Row, fields, rows};
use crate::error::{Result, quote};
use crate::model::ModelKind;

fn number(fields: &[&str]) -> Option<usize> {
    if let [only] = fields { only.parse().ok() } else { None }
}

/// Which lines of a file count.
#[derive(Clone, Copy, Default)]
struct AlmaLayout {
    /// ALMA's own comments begin with `//` alone, so its alphabet may begin with `#`.
    keeps_hashes: bool,
    /// How many come before the alphabet.
    skipped: usize,
}

impl AlmaLayout {
    /// The one in which the file has just the shape that its head announces.
    fn of(text: &str) -> Option<Self> {
        let layouts = [true, false].map(|keeps_hashes| [0, 1].map(|skipped| Self { keeps_hashes, skipped }));
        layouts.into_iter().flatten().find(|layout| layout.fits(text))
    }

    fn all_rows(self, text: &str) -> impl Iterator<Item = Row<'_>> {
        let is_comment = move |line: &str| line.starts_with("//") || (line.starts_with('#') && !self.keeps_hashes);
        let lines = (1..).zip(text.lines().map(str::trim));
        lines
            .filter(move |(_, line)| !line.is_empty() && !is_comment(line))
            .map(|(number, line)| (number, fields(line)))
    }

    fn fits(self, text: &str) -> bool {
        let mut rows = self.all_rows(text).map(|(_, fields)| fields);
        let size = rows.by_ref().take(self.skipped).last();
        let (Some(alphabet), Some(states)) = (rows.next(), rows.next().and_then(|fields| number(&fields))) else {
            return false;
        };
        let bits = |row: &[&str]| row.len() == states && row.iter().all(|bit| matches!(*bit, "0" | "1"));
        let count = rows.try_fold(0, |count, row| bits(&row).then_some(count + 1));
        size.is_none_or(|size| number(&size) == Some(alphabet.len()))
            && count == Some(states.saturating_mul(alphabet.len()).saturating_add(1))
    }
}

pub(super) fn fits(text: &str) -> bool {
    AlmaLayout::of(text).is_some()
}

/// The input of ALMA's programs SUBA and NBA: the number of states, the alphabet, the final states, the number of
/// transitions, and for each a state, a symbol and a state. A few settings may come first.
pub(super) fn is_buchi(text: &str) -> bool {
    const MOST_SETTINGS: usize = 5;
    (0..=MOST_SETTINGS).any(|settings| {
        let mut rows = rows(text).map(|(_, fields)| fields);
        let has_settings = rows.by_ref().take(settings).all(|row| number(&row).is_some());
        let head: Vec<_> = rows.by_ref().take(4).collect();
        let [states, alphabet, _, transitions] = &head[..] else { return false };
        let is_state = |field: &str| field.parse::<usize>().is_ok_and(|state| Some(state) <= number(states));
        let is_transition = |row: &[&str]| matches!(row, [from, symbol, to] if is_state(from) && alphabet.contains(symbol) && is_state(to));
        let count = rows.try_fold(0, |count, row| is_transition(&row).then_some(count + 1));
        has_settings && count.is_some_and(|count| count > 0) && count == number(transitions)
    })
}

pub(super) fn resembles(text: &str) -> bool {
    rows(text).nth(1).is_some_and(|(_, fields)| number(&fields).is_some())
}

pub(super) fn read(text: &str, kind: Option<ModelKind>, reader: Reader) -> Result<FileContents> {
    let layout = AlmaLayout::of(text);
    if layout.is_none() && is_buchi(text) {
        return Err(buchi("for ALMA's program SUBA or NBA"));
    }
    let layout = layout.unwrap_or_default();
    let mut draft = Draft::new(kind.map_or_else(|| ModelKind::named("mod:2"), Ok)?, reader);
    let mut rows = layout.all_rows(text).skip(layout.skipped);
    let mut next = |what: &str| {
        rows.next().ok_or_else(|| on_line(text.lines().count())(malformed(format!("the file ends before {what}"))))
    };
    let (line, alphabet) = next("the alphabet")?;
    for (place, name) in (0..).zip(&alphabet) {
        if draft.symbol(name).map_err(on_line(line))? != place {
            return Err(on_line(line)(malformed(format!("the symbol {} is listed twice", quote(name)))));
        }
    }
    let (line, size) = next("the number of states")?;
    let states =
        number(&size).filter(|&n| n > 0).ok_or_else(|| on_line(line)(malformed("expected the number of states")))?;
    reader.limits.states(states).map_err(on_line(line))?;
    let mut row = |what: &str, take: &mut dyn FnMut(u32, Option<&str>) -> Result<()>| {
        let (line, weights) = next(what)?;
        if weights.len() != states {
            return Err(on_line(line)(malformed(format!(
                "{what} has {} weights, and must have {states}",
                weights.len()
            ))));
        }
        for (state, weight) in (0..).zip(weights) {
            take(state, Some(weight)).map_err(on_line(line))?;
        }
        Ok(())
    };
    row("the final vector", &mut |state, weight| {
        draft.state(&format!("q{state}")).and_then(|q| draft.accepting(q, weight))
    })?;
    draft.initial(0, None)?;
    for (symbol, name) in (0..).zip(&alphabet) {
        for from in 0..states as u32 {
            row(&format!("row {} of the matrix of {}", from + 1, quote(name)), &mut |to, x| {
                draft.edge(from, symbol, to, x)
            })?;
        }
    }
    match rows.next() {
        Some((line, _)) => Err(on_line(line)(malformed(
            "there is more after the last matrix, and a file may not hold several automata",
        ))),
        None => Ok(draft.finish()),
    }
}
