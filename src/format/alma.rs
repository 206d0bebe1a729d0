//! ALMA's text for automata modulo 2: the alphabet, the number of states, the final vector, and one
//! matrix for each symbol. The first state is initial. Old files start with the size of the alphabet.

use super::draft::Draft;
use super::reader::{Reader, malformed, on_line};
use super::text::rows;
use crate::catalog::{Document, Kind};
use crate::error::{Result, quote};

fn number(fields: &[&str]) -> Option<usize> {
    if let [only] = fields { only.parse().ok() } else { None }
}

/// How many lines come before the alphabet, if the file has just the shape that its head announces.
fn shape(text: &str) -> Option<usize> {
    (0..2).find(|&skipped| {
        let mut rows = rows(text).map(|(_, fields)| fields).skip(skipped);
        let (Some(alphabet), Some(states)) = (rows.next(), rows.next().and_then(|fields| number(&fields))) else {
            return false;
        };
        let bits = |row: &[&str]| row.len() == states && row.iter().all(|bit| matches!(*bit, "0" | "1"));
        rows.try_fold(0, |count, row| bits(&row).then_some(count + 1))
            == Some(states.saturating_mul(alphabet.len()).saturating_add(1))
    })
}

pub(super) fn fits(text: &str) -> bool {
    shape(text).is_some()
}

pub(super) fn resembles(text: &str) -> bool {
    rows(text).nth(1).is_some_and(|(_, fields)| number(&fields).is_some())
}

pub(super) fn read(text: &str, kind: Option<Kind>, reader: Reader) -> Result<Document> {
    let mut draft = Draft::new(kind.map_or_else(|| Kind::named("mod:2"), Ok)?, reader);
    let mut rows = rows(text).skip(shape(text).unwrap_or(0));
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
        Some((line, _)) => Err(on_line(line)(malformed("there is more after the last matrix"))),
        None => Ok(draft.finish()),
    }
}
