//! A breadth-first search that can tell by which word it reached anything.

use super::words::{Symbol, Word, extended};

pub(crate) struct Search<T> {
    items: Vec<T>,
    /// For each item but the first, the place of the one before it and the symbol between them.
    ways_in: Vec<(usize, Symbol)>,
    /// The items before this place have been handed out.
    visited: usize,
}

impl<T: Copy> Search<T> {
    pub fn from(start: T) -> Self {
        Self { items: vec![start], ways_in: Vec::new(), visited: 0 }
    }

    /// The oldest item that has not been handed out, and its place.
    pub fn next(&mut self) -> Option<(usize, T)> {
        let item = *self.items.get(self.visited)?;
        self.visited += 1;
        Some((self.visited - 1, item))
    }

    /// Adds what `symbol` leads to from the item at `place`.
    pub fn push(&mut self, place: usize, symbol: Symbol, item: T) {
        self.items.push(item);
        self.ways_in.push((place, symbol));
    }

    /// The word that leads to the item at `place`.
    pub fn word(&self, mut place: usize) -> Word {
        let mut word = Word::new();
        while place > 0 {
            let (before, symbol) = self.ways_in[place - 1];
            word.push(symbol);
            place = before;
        }
        word.reverse();
        word
    }
}

/// A shortest word for each state that the `moves` lead to from the states that are `reached` at the start.
pub(crate) fn shortest_access(mut reached: Vec<usize>, moves: &[Vec<(Symbol, usize)>]) -> Vec<Option<Word>> {
    let mut words = vec![None; moves.len()];
    for &start in &reached {
        words[start] = Some(Word::new());
    }
    let mut next = 0;
    while let Some(&state) = reached.get(next) {
        next += 1;
        for &(symbol, target) in &moves[state] {
            if words[target].is_none() {
                words[target] = words[state].as_deref().map(|word| extended(word, symbol));
                reached.push(target);
            }
        }
    }
    words
}
