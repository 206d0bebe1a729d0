//! The words that stand in for an equivalence question. Each is a function of its position, so a
//! suite can be resumed, and the words that do not depend on the table are shared by all rounds.

use fastrand::Rng;
use num_bigint::BigUint;

use super::dead_ends::DeadEnds;
use crate::learner::options::Testing;
use crate::word::{Word, nth_word, random_word};

/// Access words and distinguishing suffixes of a hypothesis. Both hold ε.
pub(crate) struct TestWords {
    prefixes: Vec<Word>,
    suffixes: Vec<Word>,
    /// Each prefix with the suffix that came with it, the newest first, and ε.
    surprises: Vec<Word>,
    dead_ends: Option<DeadEnds>,
    states: usize,
    symbols: usize,
}

impl TestWords {
    pub fn new(prefixes: &[Word], suffixes: &[Word], symbols: usize, dead_ends: Option<DeadEnds>) -> Self {
        let with_empty = |words: &[Word]| {
            [Word::new()].into_iter().chain(words.iter().filter(|word| !word.is_empty()).cloned()).collect()
        };
        let pairs =
            prefixes.iter().rev().zip(suffixes.iter().rev()).map(|(prefix, suffix)| [&prefix[..], suffix].concat());
        let surprises = pairs
            .map(|word| dead_ends.iter().fold(word, |word, dead_ends| dead_ends.trimmed(word)))
            .chain([Word::new()])
            .collect();
        Self {
            prefixes: with_empty(prefixes),
            suffixes: with_empty(suffixes),
            surprises,
            dead_ends,
            states: prefixes.len(),
            symbols,
        }
    }

    pub fn states(&self) -> usize {
        self.states
    }

    /// How many words the sample draws.
    pub fn sample_size(&self, testing: &Testing) -> u64 {
        let size = testing.tests.unwrap_or(4000 + 25 * (self.states * self.symbols) as u64);
        if self.symbols == 0 { 1 } else { size }
    }

    /// Differences hide in three kinds of place, so the sample takes turns between them: among the
    /// shortest words, on long words of all sorts, and just beyond a state. Lengths grow with `position`.
    pub fn sample(&self, testing: &Testing, position: u64) -> Option<Word> {
        const OPENING: u64 = 8;
        let longest = testing.max_length.unwrap_or(128 + 2 * self.states);
        // With no states, all that is known is that the language is zero almost everywhere.
        let share = match self.dead_ends {
            _ if self.states == 0 => 8,
            // A protocol with many symbols has too many short words, and nearly all of them die.
            Some(_) if self.symbols > 4 => 1,
            _ => 4,
        };
        let round = position.saturating_sub(OPENING) / 10;
        let turn = position.saturating_sub(OPENING) % 10;
        if turn < share {
            let index = if position < OPENING { position } else { OPENING + share * round + turn };
            let word = (self.symbols > 1 || index <= longest as u64).then(|| nth_word(index, self.symbols));
            return word.filter(|word| word.len() <= longest);
        }
        let mut rng =
            Rng::with_seed(Rng::with_seed(testing.seed).u64(..) ^ position.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let reach = longest.min(12 + 4 * round as usize);
        let mut word = match turn {
            ..4 | 6 if let Some(dead_ends) = &self.dead_ends => self.alive(dead_ends, &mut rng),
            4 | 5 => self.beyond_a_surprise(&mut rng, 2 * round + turn - 4),
            ..8 => self.beyond_a_state(&mut rng),
            8 => {
                let length = (reach as f64 * rng.f64().powi(2)).ceil() as usize;
                random_word(&mut rng, length, self.symbols)
            }
            _ => self.repetitive(&mut rng, reach),
        };
        word.truncate(longest);
        Some(word)
    }

    /// Where the target has just surprised us, there is often more. So the words that gave the
    /// states go on, the newest first, with every middle in order of length.
    fn beyond_a_surprise(&self, rng: &mut Rng, index: u64) -> Word {
        let stems = self.surprises.len() as u64;
        let middle = nth_word((1 + index / stems).min(if self.symbols > 1 { u64::MAX } else { 1 << 12 }), self.symbols);
        let suffix = if rng.bool() { &self.suffixes[rng.u32(..) as usize % self.suffixes.len()][..] } else { &[] };
        [&self.surprises[(index % stems) as usize][..], &middle, suffix].concat()
    }

    /// From a state, along moves that seem to keep a protocol alive, and then blindly.
    fn alive(&self, dead_ends: &DeadEnds, rng: &mut Rng) -> Word {
        let state = rng.u32(..) as usize % self.prefixes.len();
        let length = rng.usize(1..=24);
        let walk = dead_ends.walk(rng, state, length);
        let suffix = &self.suffixes[rng.u32(..) as usize % self.suffixes.len()];
        let suffix = if rng.usize(..4) > 0 { &suffix[..] } else { &[] };
        [&self.prefixes[state][..], &walk, suffix, &random_word(rng, 6, self.symbols)].concat()
    }

    /// s·(random middle)·e, for protocols, which hide a difference behind one path.
    fn beyond_a_state(&self, rng: &mut Rng) -> Word {
        let length = [2, 2, 2, 3, 3, 4, 6, 12][rng.usize(..8)];
        let middle = random_word(rng, length, self.symbols);
        let [prefix, suffix] = [&self.prefixes, &self.suffixes].map(|words| &words[rng.u32(..) as usize % words.len()]);
        [&prefix[..], &middle, suffix].concat()
    }

    /// A short pattern repeated, for counters, which uniform words rarely drive far.
    fn repetitive(&self, rng: &mut Rng, reach: usize) -> Word {
        let head = rng.usize(..2);
        let period = [1, 1, 1, 2, 2, 3][rng.usize(..6)];
        let tail = rng.usize(..3) / 2;
        let [head, period, tail] = [head, period, tail].map(|length| random_word(rng, length, self.symbols));
        head.into_iter().chain(period.into_iter().cycle().take(rng.usize(..=reach))).chain(tail).collect()
    }

    /// The size of S·A^(≤ N − n + 1)·E. Within N − n steps from S, a target of at most N states has
    /// shown all its rows; one more step and E check each transition from them (Chow, 1978).
    pub fn exhaustive_size(&self, max_states: usize) -> BigUint {
        let depth =
            if self.states == 0 { max_states.saturating_sub(1) } else { max_states.saturating_sub(self.states) + 1 };
        let middles = match self.symbols {
            0 => BigUint::ONE,
            1 => BigUint::from(depth) + 1u8,
            symbols => (num_traits::Pow::pow(BigUint::from(symbols), depth + 1) - 1u8) / (symbols - 1),
        };
        middles * self.prefixes.len() * self.suffixes.len()
    }

    /// By the length of the middle.
    pub fn exhaustive(&self, position: u64) -> Word {
        let rows = self.prefixes.len() as u64;
        let columns = self.suffixes.len() as u64;
        let prefix = &self.prefixes[(position / columns % rows) as usize];
        let suffix = &self.suffixes[(position % columns) as usize];
        [&prefix[..], &nth_word(position / columns / rows, self.symbols), suffix].concat()
    }
}
