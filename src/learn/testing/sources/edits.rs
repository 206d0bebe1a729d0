//! The user's examples, slightly changed, for a difference within a format.
//!
//! Every other word is an example with one symbol put in, taken out or replaced, until that has been
//! done at every place. The rest have several edits, or are spliced from two examples.

use fastrand::Rng;

use super::source::{TestContext, TestSource, shuffled};
use crate::learn::testing::graph::pick;
use crate::model::word::{Symbol, Word};

const MOST_EDITS: u32 = 3;

pub(crate) struct Edits {
    /// For each example, how many places it and those before it have. A place is before a symbol, or at the end.
    places: Vec<u64>,
}

#[derive(Clone, Copy)]
enum Edit {
    Insert(Symbol),
    Replace(Symbol),
    Remove,
}

impl Edits {
    pub fn new(context: &TestContext) -> Self {
        let mut places = Vec::with_capacity(context.examples.len());
        let mut total = 0;
        for example in &context.examples {
            total += example.len() as u64 + 1;
            places.push(total);
        }
        Self { places }
    }

    /// `None` when all have been made.
    fn single_edit(&self, context: &TestContext, index: u64) -> Option<Word> {
        let symbols = context.graph.symbols as u64;
        let edits = 2 * symbols + 1;
        let all = self.places.last()? * edits;
        if index >= all {
            return None;
        }
        let index = shuffled(index, all, context.seed);
        let example = self.places.partition_point(|&end| end <= index / edits);
        let from_the_end = self.places[example] - index / edits - 1;
        let edit = match index % edits {
            edit if edit < symbols => Edit::Insert(edit as Symbol),
            edit if edit < 2 * symbols => Edit::Replace((edit - symbols) as Symbol),
            _ => Edit::Remove,
        };
        let mut word = context.examples[example].clone();
        let place = word.len() - from_the_end as usize;
        edit.apply(&mut word, place);
        Some(word)
    }
}

impl TestSource for Edits {
    fn count(&self) -> u64 {
        if self.places.is_empty() { 0 } else { u64::MAX }
    }

    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word {
        let rng = &mut Rng::with_seed(seed);
        if index.is_multiple_of(2)
            && let Some(word) = self.single_edit(context, index / 2)
        {
            return word;
        }
        if rng.u8(..3) == 0 { spliced(context, rng) } else { several_edits(context, rng) }
    }
}

impl Edit {
    fn apply(self, word: &mut Word, place: usize) {
        match self {
            Self::Insert(symbol) => word.insert(place, symbol),
            Self::Replace(symbol) if place < word.len() => word[place] = symbol,
            Self::Remove if place < word.len() => drop(word.remove(place)),
            Self::Replace(_) | Self::Remove => {}
        }
    }
}

fn any_place(rng: &mut Rng, word: &[Symbol]) -> usize {
    rng.u64(..=word.len() as u64) as usize
}

/// The start of one example, and the end of another or the same.
fn spliced(context: &TestContext, rng: &mut Rng) -> Word {
    let first = pick(rng, &context.examples);
    let second = pick(rng, &context.examples);
    [&first[..any_place(rng, first)], &second[any_place(rng, second)..]].concat()
}

/// The edits stand side by side as often as not, because the symbols of one field depend on each other.
fn several_edits(context: &TestContext, rng: &mut Rng) -> Word {
    let mut word = pick(rng, &context.examples).clone();
    let mut place = any_place(rng, &word);
    for _ in 0..rng.u32(2..=MOST_EDITS) {
        let symbol = if rng.bool() { context.graph.typical_symbol(rng) } else { context.graph.any_symbol(rng) };
        let edit = *pick(rng, &[Edit::Replace(symbol), Edit::Replace(symbol), Edit::Insert(symbol), Edit::Remove]);
        edit.apply(&mut word, place);
        place = if rng.bool() { (place + 1).min(word.len()) } else { any_place(rng, &word) };
    }
    word
}
