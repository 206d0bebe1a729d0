//! What a state stands for: a shortest word that reaches it, and words that tell it from the others.

use hashbrown::HashSet;

use crate::algebra::any::AnySemiring;
use crate::algebra::linear::Side;
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::machine::Machine;
use crate::model::weighted::Automaton;
use crate::model::word::{Symbol, Word, distinct, nth_word, shortest_access, sort_words};
use crate::model::{Model, Structure};

/// The states of a larger model are given no meaning.
const MOST_STATES: usize = 150;
/// This many short words are tried as suffixes, beside those that are known to be needed.
const SHORT_WORDS: usize = 200;
/// Longer weights would make this slow.
const MOST_BITS: u64 = 2048;

pub(crate) struct Meaning {
    /// `None` if no word leads to it.
    pub access: Option<Word>,
    /// One word if one will do. Each has the printed answer that it gets from the state.
    pub told_by: Vec<(Word, Vec<String>)>,
}

/// A suffix, and the answer that it gets from each state.
type Column = (Word, Vec<Vec<String>>);

/// One for each state; or none, if there are very many.
pub(crate) fn state_meanings(model: &Model, budget: Budget) -> Result<Vec<Meaning>> {
    match &model.structure {
        _ if model.states() > MOST_STATES => Ok(Vec::new()),
        Structure::Wide(_) => Ok(Vec::new()),
        Structure::Weighted(algebra, automaton) => of_automaton(&automaton.copy_over(&algebra.semiring), budget),
        Structure::Machine(machine) => of_machine(machine, budget),
    }
}

fn of_machine(machine: &Machine, budget: Budget) -> Result<Vec<Meaning>> {
    let symbols = machine.alphabet().len();
    let mut words: Vec<Word> = (0..if symbols == 0 { 1 } else { SHORT_WORDS.min(symbols * symbols + symbols + 1) })
        .map(|index| nth_word(index as u64, symbols))
        .collect();
    words.extend(machine.minimize(budget)?.identifiers(budget)?.into_iter().flatten());
    sort_words(&mut words);
    let answer = |state, word: &Word| {
        machine.response(state, word).iter().map(|&label| machine.names.name(label).to_owned()).collect()
    };
    let is_guess = |state: usize, symbol: Symbol| machine.seen(state, symbol) == Some(0);
    let mut moves = machine.moves();
    for (state, moves) in moves.iter_mut().enumerate() {
        moves.retain(|&(symbol, _)| !is_guess(state, symbol));
    }
    let mut words = distinct(words);
    // A guess is a poor thing to know a state by, so the words that take the fewest come first.
    words.sort_by_cached_key(|word| (0..machine.states()).filter(|&state| machine.takes_a_guess(state, word)).count());
    let mut columns = Vec::new();
    for word in words {
        budget.check()?;
        let answers = (0..machine.states()).map(|state| answer(state, &word)).collect();
        columns.push((word, answers));
    }
    meanings(vec![machine.start()], &moves, &columns, budget)
}

fn of_automaton(automaton: &Automaton<AnySemiring>, budget: Budget) -> Result<Vec<Meaning>> {
    let semiring = automaton.semiring();
    let mut moves = vec![Vec::new(); automaton.states()];
    for (from, symbol, to, _) in automaton.transitions() {
        moves[from].push((symbol, to));
    }
    let mut seen = HashSet::new();
    let mut columns = Vec::new();
    let mut open = std::collections::VecDeque::from([(Word::new(), automaton.start(Side::Column).clone())]);
    while let Some((word, column)) = open.pop_front().filter(|_| columns.len() < SHORT_WORDS) {
        budget.check()?;
        let weights = column.to_dense(semiring, automaton.states());
        if weights.iter().any(|weight| semiring.bits(weight) > MOST_BITS) {
            continue;
        }
        let answers: Vec<Vec<String>> = weights.iter().map(|weight| vec![semiring.print(weight)]).collect();
        if seen.insert(answers.clone()) {
            for symbol in automaton.alphabet().symbols().take(SHORT_WORDS.saturating_sub(open.len())) {
                open.push_back(([&[symbol], &word[..]].concat(), automaton.step(Side::Column, &column, symbol)));
            }
            columns.push((word, answers));
        }
    }
    let starts = automaton.start(Side::Row).entries(semiring).map(|(state, _)| state).collect();
    meanings(starts, &moves, &columns, budget)
}

fn meanings(
    starts: Vec<usize>,
    moves: &[Vec<(Symbol, usize)>],
    columns: &[Column],
    budget: Budget,
) -> Result<Vec<Meaning>> {
    let mut meanings = Vec::new();
    for (state, access) in shortest_access(starts, moves).into_iter().enumerate() {
        budget.check()?;
        meanings.push(Meaning { access, told_by: telling(state, moves.len(), columns) });
    }
    Ok(meanings)
}

/// Takes the first of the words that tell `state` from most others, until it is told from all. Gives none if it cannot be.
fn telling(state: usize, states: usize, columns: &[Column]) -> Vec<(Word, Vec<String>)> {
    let mut others: Vec<usize> = (0..states).filter(|&other| other != state).collect();
    let mut chosen = Vec::new();
    while !others.is_empty() {
        let alike = |(_, answers): &&Column| others.iter().filter(|&&other| answers[other] == answers[state]).count();
        let Some((word, answers)) = columns.iter().min_by_key(alike).filter(|best| alike(best) < others.len()) else {
            return Vec::new();
        };
        others.retain(|&other| answers[other] == answers[state]);
        chosen.push((word.clone(), answers[state].clone()));
    }
    chosen
}
