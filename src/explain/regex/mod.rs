//! A short regular expression for an acceptor, by eliminating its states one by one (Brzozowski and McCluskey, 1963).
//!
//! The order decides the length, so the cheapest state goes first, and several orders are tried.

mod expression;
mod print;

use std::collections::BTreeMap;

use expression::Expression;
use fastrand::Rng;

use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::{Alphabet, Symbol};

const MOST_STATES: usize = 64;
const ORDERS: u64 = 24;
/// An expression on the way may have this many parts, and the result this many characters.
const MOST_PARTS: usize = 400;
const LONGEST: usize = 200;

#[derive(Default)]
pub(crate) struct Acceptor {
    pub states: usize,
    pub starts: Vec<usize>,
    pub finals: Vec<usize>,
    pub moves: Vec<(usize, Symbol, usize)>,
}

/// Over characters it is in the syntax that Python and most others share. `None` if it accepts no word, or none is short.
pub(crate) fn regular_expression(acceptor: &Acceptor, alphabet: &Alphabet, budget: Budget) -> Result<Option<String>> {
    let mut texts = Vec::new();
    for seed in (0..ORDERS).filter(|_| acceptor.states <= MOST_STATES) {
        texts.extend(eliminate(acceptor, seed, budget)?.map(|expression| print::print(&expression, alphabet)));
    }
    Ok(texts.into_iter().min_by_key(String::len).filter(|text| text.chars().count() <= LONGEST))
}

type Edges = BTreeMap<(usize, usize), Expression>;

fn add(edges: &mut Edges, pair: (usize, usize), expression: Expression) {
    let joined = match edges.remove(&pair) {
        Some(earlier) => earlier.or(expression),
        None => expression,
    };
    edges.insert(pair, joined);
}

fn eliminate(acceptor: &Acceptor, seed: u64, budget: Budget) -> Result<Option<Expression>> {
    let source = acceptor.states;
    let sink = source + 1;
    let mut edges = Edges::new();
    for &(from, symbol, to) in &acceptor.moves {
        add(&mut edges, (from, to), Expression::Class([symbol].into()));
    }
    edges.extend(acceptor.starts.iter().map(|&start| ((source, start), Expression::EMPTY)));
    edges.extend(acceptor.finals.iter().map(|&state| ((state, sink), Expression::EMPTY)));
    let mut rng = Rng::with_seed(seed);
    let mut left: Vec<usize> = (0..acceptor.states).collect();
    while !left.is_empty() {
        budget.check()?;
        let mut jitter = || if seed == 0 { 1 } else { rng.usize(1..=1 + seed as usize) };
        let place = (0..left.len()).min_by_key(|&place| growth(&edges, left[place]) * jitter()).unwrap_or(0);
        let state = left.swap_remove(place);
        let loops = edges.remove(&(state, state)).map_or(Expression::EMPTY, Expression::starred);
        let incoming: Vec<_> = edges.extract_if(.., |&(_, to), _| to == state).collect();
        let outgoing: Vec<_> = edges.extract_if(.., |&(from, _), _| from == state).collect();
        for ((from, _), before) in &incoming {
            for ((_, to), after) in &outgoing {
                add(&mut edges, (*from, *to), before.clone().then(loops.clone()).then(after.clone()));
                if edges[&(*from, *to)].parts() > MOST_PARTS {
                    return Ok(None);
                }
            }
        }
    }
    Ok(edges.remove(&(source, sink)))
}

/// Roughly how many parts eliminating `state` copies.
fn growth(edges: &Edges, state: usize) -> usize {
    let incoming = edges.iter().filter(|((from, to), _)| *to == state && *from != state);
    let outgoing = edges.range((state, 0)..(state + 1, 0)).filter(|((_, to), _)| *to != state);
    let (entries, exits) = (incoming.clone().count(), outgoing.clone().count());
    let before: usize = incoming.map(|(_, expression)| expression.parts()).sum();
    let after: usize = outgoing.map(|(_, expression)| expression.parts()).sum();
    let loops = edges.get(&(state, state)).map_or(0, Expression::parts);
    1 + before * exits.saturating_sub(1)
        + after * entries.saturating_sub(1)
        + loops * (entries * exits).saturating_sub(1)
}
