//! The relatives of a word: others that a machine leads through the same states, but for a loop or a last step.
//!
//! If the machine is wrong on the word for a reason, it is wrong on many of them. If the answer is an outlier, it is not.

use std::ops::Range;

use fastrand::Rng;

use crate::model::machine::Machine;
use crate::model::word::{Symbol, Word, random_word};

pub(super) const RELATIVES: usize = 30;
/// The ways of making one take turns, so this number of relatives has one of each.
pub(super) const EDITS: usize = 7;
/// A loop is looked for by this number of random walks, of at most this length.
const WALKS: usize = 8;
const LONGEST_LOOP: usize = 12;

/// Up to `count` different relatives. They depend on nothing but the arguments, and a larger count only adds more.
pub(super) fn relatives(word: &[Symbol], machine: &Machine, count: usize) -> Vec<Word> {
    let seed = word.iter().fold(0, |seed: u64, &symbol| Rng::with_seed(seed + u64::from(symbol)).u64(..) >> 1);
    let mut states = vec![machine.start];
    for &symbol in word {
        states.push(machine.next(states[states.len() - 1], symbol));
    }
    let mut editor = Editor { word, machine, states, rng: Rng::with_seed(seed) };
    let mut relatives = Vec::new();
    for edit in (0..EDITS).cycle().take(4 * RELATIVES) {
        let relative = match edit {
            0 => (0..=word.len()).find_map(|place| editor.with_loop(place)),
            1 | 2 => editor.without_loop(),
            3 => editor.with_loop_anywhere(),
            4 => editor.with_other_symbol(),
            5 => editor.with_loop_repeated(),
            _ => Some(editor.with_ending()),
        };
        relatives.extend(relative.filter(|relative| relative != word && !relatives.contains(relative)));
        if relatives.len() == count {
            break;
        }
    }
    relatives
}

struct Editor<'a> {
    word: &'a [Symbol],
    machine: &'a Machine,
    /// The state before each symbol, and the last.
    states: Vec<usize>,
    rng: Rng,
}

impl Editor<'_> {
    fn with_loop(&mut self, place: usize) -> Option<Word> {
        let home = self.states[place];
        for _ in 0..WALKS {
            let walk = random_word(&mut self.rng, LONGEST_LOOP, self.machine.alphabet.len());
            let returns = (1..=walk.len()).filter(|&length| self.machine.run(home, &walk[..length]) == home);
            if let Some(length) = self.rng.choice(returns.take(4).collect::<Vec<_>>()) {
                return Some([&self.word[..place], &walk[..length], &self.word[place..]].concat());
            }
        }
        None
    }

    fn with_loop_anywhere(&mut self) -> Option<Word> {
        let place = self.rng.usize(..=self.word.len());
        self.with_loop(place)
    }

    fn without_loop(&mut self) -> Option<Word> {
        let factor = self.own_loop()?;
        Some([&self.word[..factor.start], &self.word[factor.end..]].concat())
    }

    fn with_loop_repeated(&mut self) -> Option<Word> {
        let factor = self.own_loop()?;
        let repeats = self.word[factor.clone()].repeat(self.rng.usize(1..=1 + LONGEST_LOOP / factor.len()));
        Some([&self.word[..factor.end], &repeats, &self.word[factor.end..]].concat())
    }

    /// A factor of the word that ends in the state in which it begins. Half of them are the shortest from their place.
    fn own_loop(&mut self) -> Option<Range<usize>> {
        let cut = self.rng.usize(..=self.word.len());
        let mut others: Vec<usize> = (0..=self.word.len()).collect();
        others.retain(|&other| other != cut && self.states[other] == self.states[cut]);
        let nearest = others.iter().copied().min_by_key(|other| other.abs_diff(cut))?;
        let other = if self.rng.bool() { nearest } else { self.rng.choice(others)? };
        Some(cut.min(other)..cut.max(other))
    }

    fn with_other_symbol(&mut self) -> Option<Word> {
        let place = self.rng.choice(0..self.word.len())?;
        let is_alike = |&symbol: &Symbol| self.machine.next(self.states[place], symbol) == self.states[place + 1];
        let mut relative = self.word.to_vec();
        relative[place] = self.rng.choice(self.machine.alphabet.symbols().filter(is_alike).collect::<Vec<_>>())?;
        Some(relative)
    }

    fn with_ending(&mut self) -> Word {
        let length = self.rng.usize(1..=3);
        [self.word, &random_word(&mut self.rng, length, self.machine.alphabet.len())].concat()
    }
}
