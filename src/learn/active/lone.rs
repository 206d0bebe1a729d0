//! Finds the words that states rest on alone.
//!
//! One wrong answer gives each prefix of its word a state of its own. No other word reaches the last of these, and
//! whatever follows it is as it is for the other states. So it exists for the sake of that one answer.

use std::cmp::Reverse;

use hashbrown::HashMap;

use crate::algebra::linear::{Side, Solver};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::machine::Machine;
use crate::model::weighted::Automaton;
use crate::model::word::{Symbol, Word, distinct, extended};

/// Wrong answers share their last state, so a state that up to this many words reach still counts.
const MOST_WORDS: usize = 16;
/// Each candidate takes an elimination, so only this many are tried.
const MOST_CANDIDATES: usize = 8;
/// The words that fill the most cells are worth a second look, in proportion to the states. A larger table is not searched.
const BUSIEST_A_STATE: usize = 2;
const MOST_CELLS: usize = 1 << 18;
/// How far behind its last rare state a wrong word may end.
pub(crate) const LONGEST_ENDING: usize = 8;

/// For each state the words that reach it, if they are few and no state after it is like that too.
fn rare_ends(starts: Vec<usize>, moves: &[Vec<(Symbol, usize)>], budget: Budget) -> Result<Vec<(usize, Vec<Word>)>> {
    // In the order of the graph, so that a state on or behind a cycle is never reached.
    let mut entries = vec![0usize; moves.len()];
    for &(_, target) in moves.iter().flatten() {
        entries[target] += 1;
    }
    let mut words: Vec<Vec<Word>> = vec![Vec::new(); moves.len()];
    for start in starts {
        words[start].push(Word::new());
    }
    let mut is_rare = vec![false; moves.len()];
    let mut ready: Vec<usize> = (0..moves.len()).filter(|&state| entries[state] == 0).collect();
    while let Some(state) = ready.pop() {
        budget.check()?;
        words[state] = distinct(std::mem::take(&mut words[state]));
        if words[state].len() > MOST_WORDS {
            continue;
        }
        is_rare[state] = true;
        for &(symbol, target) in &moves[state] {
            let longer: Vec<Word> = words[state].iter().map(|word| extended(word, symbol)).collect();
            words[target].extend(longer);
            entries[target] -= 1;
            if entries[target] == 0 {
                ready.push(target);
            }
        }
    }
    let is_end = |state: usize| is_rare[state] && moves[state].iter().all(|&(_, target)| !is_rare[target]);
    Ok(words.into_iter().enumerate().filter(|&(state, _)| is_end(state)).collect())
}

/// For an automaton whose states are the rows of some words.
pub(crate) fn of_automaton<S: Semiring>(
    automaton: &Automaton<S>,
    empty: &impl Solver<S>,
    budget: Budget,
) -> Result<Vec<Word>> {
    let semiring = automaton.semiring();
    let states = automaton.states();
    let mut moves = vec![Vec::new(); states];
    for (from, symbol, to, _) in automaton.transitions() {
        moves[from].push((symbol, to));
    }
    let starts = automaton.start(Side::Row).entries(semiring).map(|(state, _)| state).collect();
    let candidates = rare_ends(starts, &moves, budget)?;
    if candidates.is_empty() {
        return Ok(Vec::new());
    }
    let mut futures = vec![vec![semiring.zero(); states * automaton.alphabet().len()]; states];
    for (from, symbol, to, weight) in automaton.transitions() {
        futures[from][symbol as usize * states + to] = weight.clone();
    }
    let mut lone = Vec::new();
    for (state, words) in candidates.into_iter().rev().take(MOST_CANDIDATES) {
        let mut others = empty.clone();
        for other in (0..states).filter(|&other| other != state) {
            others.push(&futures[other], budget)?;
        }
        if states == 1 || others.solve(&futures[state], budget)?.is_some() {
            lone.extend(words);
        }
    }
    Ok(lone)
}

/// For a machine with one output a word. A Mealy machine's outputs are each seen in many longer words.
pub(crate) fn of_machine(machine: &Machine, budget: Budget) -> Result<Vec<Word>> {
    of_moves(machine.start, &machine.moves(), budget)
}

/// For a deterministic graph, from the target of each state and symbol. The last states of a wrong word may be ones that
/// are there anyway. Then the rare state before them is like another but for one ending.
pub(crate) fn of_moves(start: usize, moves: &[Vec<(Symbol, usize)>], budget: Budget) -> Result<Vec<Word>> {
    let mut lone = Vec::new();
    for (state, words) in rare_ends(vec![start], moves, budget)? {
        budget.check()?;
        let others = (0..moves.len()).filter(|&other| other != state);
        if let Some(ending) = others.filter_map(|other| only_difference(state, other, moves)).min_by_key(Vec::len) {
            lone.extend(words.iter().map(|word| [&word[..], &ending].concat()));
        }
    }
    Ok(lone)
}

/// The ending after which two states have the same moves, if every step off it leads them to one state.
fn only_difference(mut a: usize, mut b: usize, moves: &[Vec<(Symbol, usize)>]) -> Option<Word> {
    let mut ending = Word::new();
    while ending.len() <= LONGEST_ENDING {
        let mut differing = moves[a].iter().zip(&moves[b]).filter(|(ours, theirs)| ours != theirs);
        let Some((&(symbol, ours), &(_, theirs))) = differing.next() else { return Some(ending) };
        if differing.next().is_some() {
            return None;
        }
        ending.push(symbol);
        (a, b) = (ours, theirs);
    }
    None
}

/// The words that fill the most cells of a table, and more than one. A wrong answer has to fill a cell for each state that
/// it makes. So it is among these even if the hypothesis has stretched it into a rare pattern, and no state is lone.
pub(crate) fn busiest(prefixes: &[Word], suffixes: &[Word], budget: Budget) -> Result<Vec<Word>> {
    if prefixes.len().saturating_mul(suffixes.len()) > MOST_CELLS {
        return Ok(Vec::new());
    }
    let mut cells: HashMap<Word, usize> = HashMap::new();
    for prefix in prefixes {
        budget.check()?;
        for suffix in suffixes {
            *cells.entry([&prefix[..], suffix].concat()).or_default() += 1;
        }
    }
    let mut counted: Vec<(Reverse<usize>, Word)> =
        cells.into_iter().filter(|&(_, count)| count > 1).map(|(word, count)| (Reverse(count), word)).collect();
    counted.sort_unstable();
    Ok(counted.into_iter().take(BUSIEST_A_STATE * prefixes.len()).map(|(_, word)| word).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_that_the_table_cuts_in_many_places_is_the_busiest() {
        let prefixes = [vec![], vec![0], vec![0, 1], vec![0, 1, 1], vec![2]];
        let suffixes = [vec![], vec![0], vec![1, 0], vec![1, 1, 0]];
        assert_eq!(
            busiest(&prefixes, &suffixes, Budget::unlimited()).unwrap(),
            [vec![0, 1, 1, 0], vec![0], vec![0, 1, 0], vec![0, 1, 1, 1, 0]]
        );
    }
}
