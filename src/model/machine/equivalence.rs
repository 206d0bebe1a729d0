//! Finds a shortest word on which two machines, or two states, differ.
//!
//! The search is breadth-first over pairs of states. A pair that follows from those already met is passed
//! over (Hopcroft and Karp, 1971), so there are fewer pairs than states, and the word is still a shortest.

use super::deterministic::{Label, Machine};
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::model::word::{Search, Symbol, Word, extended};

/// Chooses among the transitions, by their state and symbol.
type Filter<'a> = &'a dyn Fn(usize, Symbol) -> bool;

/// Classes of states that are supposed to be equal. A state that has joined none is not stored.
#[derive(Default)]
struct Classes(hashbrown::HashMap<usize, usize>);

impl Classes {
    fn leader(&mut self, mut state: usize) -> usize {
        while let Some(&parent) = self.0.get(&state) {
            let Some(&grandparent) = self.0.get(&parent) else { return parent };
            self.0.insert(state, grandparent);
            state = grandparent;
        }
        state
    }

    /// Says whether they were in different classes.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.leader(a), self.leader(b));
        if a != b {
            self.0.insert(a, b);
        }
        a != b
    }
}

impl Machine {
    /// A shortest word that the two answer differently. `None` proves that there is none.
    pub fn difference(&self, other: &Self, budget: Budget) -> Result<Option<Word>> {
        if self.alphabet != other.alphabet || self.kind.is_mealy() != other.kind.is_mealy() {
            let detail = "the two machines must be of one kind, and have the same alphabet in the same order";
            return Err(Code::InvalidRequest.because(detail));
        }
        search(self, self.start, other, other.start, &|_, _| true, budget)
    }

    /// A shortest word that is answered differently from the two states.
    pub(crate) fn separator(&self, a: usize, b: usize, budget: Budget) -> Result<Option<Word>> {
        self.separator_by(a, b, &|_, _| true, budget)
    }

    /// Such a word that takes only the transitions that are `allowed`, if the search finds one.
    pub(crate) fn separator_by(&self, a: usize, b: usize, allowed: Filter, budget: Budget) -> Result<Option<Word>> {
        search(self, a, self, b, allowed, budget)
    }
}

fn search(
    left: &Machine,
    a: usize,
    right: &Machine,
    b: usize,
    allowed: Filter,
    budget: Budget,
) -> Result<Option<Word>> {
    let differ = |x: Label, y: Label| left.names.name(x) != right.names.name(y);
    if left.state_label(a).zip(right.state_label(b)).is_some_and(|(x, y)| differ(x, y)) {
        return Ok(Some(Word::new()));
    }
    // The states of `right` are numbered after those of `left`.
    let mut classes = Classes::default();
    classes.join(a, left.states + b);
    let mut pairs = Search::from((a, b));
    while let Some((place, (p, q))) = pairs.next() {
        budget.tick(place + 1)?;
        for symbol in left.alphabet.symbols().filter(|&symbol| allowed(p, symbol) && allowed(q, symbol)) {
            if differ(left.step_label(p, symbol), right.step_label(q, symbol)) {
                return Ok(Some(extended(&pairs.word(place), symbol)));
            }
            let (p, q) = (left.next(p, symbol), right.next(q, symbol));
            if classes.join(p, left.states + q) {
                pairs.push(place, symbol, (p, q));
            }
        }
    }
    Ok(None)
}
