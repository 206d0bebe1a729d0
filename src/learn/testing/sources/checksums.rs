//! The few words that test a checksum over a large alphabet.
//!
//! Whatever a checksum gets wrong stays in its register, and shows at the end of the word. So one long word tests as
//! much as its many pieces would. What is left is to cover each symbol at either end of a word, each pair where that is
//! cheap, each short length, and sums so large that they reach a modulus.

use fastrand::Rng;

use super::factors::de_bruijn;
use super::source::{TestContext, TestSource, shuffled};
use crate::model::word::{Symbol, Word, random_word};

/// One word of each length up to this comes first, because a short counterexample is cheap to use.
const SHORT_WORDS: u64 = 32;
/// The sequence that has each factor once is cut into this number of words, and is at most this long.
const PIECES: u64 = 256;
const LONGEST_SEQUENCE: usize = 1 << 16;
/// These end the list. They are runs of one symbol, and random words.
const LONG_WORDS: u64 = 8;

pub(crate) struct Checksums {
    factor_length: usize,
    sequence: Word,
}

impl Checksums {
    pub const COUNT: u64 = SHORT_WORDS + PIECES + LONG_WORDS;

    pub fn new(context: &TestContext) -> Self {
        let factor_length = LONGEST_SEQUENCE.ilog(context.symbols()).max(1) as usize;
        Self { factor_length, sequence: de_bruijn(context.symbols(), factor_length, context.seed) }
    }

    fn piece(&self, context: &TestContext, index: u64) -> Word {
        let symbols = context.symbols() as u64;
        let stride = self.sequence.len().div_ceil(PIECES as usize);
        let start = shuffled(index, PIECES, context.seed) as usize * stride;
        let middle = self.sequence.iter().cycle().skip(start).take(stride + self.factor_length - 1);
        let end = |seed: u64| shuffled(index % symbols, symbols, seed) as Symbol;
        [end(context.seed)].into_iter().chain(middle.copied()).chain([end(!context.seed)]).collect()
    }
}

impl TestSource for Checksums {
    fn count(&self) -> u64 {
        Self::COUNT
    }

    fn word(&self, context: &TestContext, index: u64, seed: u64) -> Word {
        let rng = &mut Rng::with_seed(seed);
        let symbols = context.symbols();
        let Some(index) = index.checked_sub(SHORT_WORDS) else { return random_word(rng, index as usize + 1, symbols) };
        let Some(index) = index.checked_sub(PIECES) else { return self.piece(context, index) };
        let length = context.longest - (index as usize).min(context.longest);
        match index {
            0 => vec![0; length],
            1 | 2 => vec![symbols as Symbol - index as Symbol; length],
            _ => random_word(rng, length >> (index % 3), symbols),
        }
    }
}
