//! The suite S·A^(≤ N − n + 1)·E, which finds any difference from a target of at most N states.
//!
//! Within N − n steps from S, such a target has shown all its rows; one more step and E check each
//! transition from them (Chow, 1978). For a machine, E is only the identifiers of the state that the word should
//! have reached: the HSI-method, which is the Wp-method with less to ask in its first phase.

use num_bigint::BigUint;

use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::model::Guarantee;
use crate::model::machine::Machine;
use crate::model::word::{Symbol, Word, nth_word, with_empty_word};

/// A size of more digits is rounded in a message.
const LONGEST_SIZE: usize = 30;

pub(crate) struct CompleteSuite {
    /// It holds ε.
    prefixes: Vec<Word>,
    endings: Endings,
    symbols: usize,
    states: usize,
    max_states: usize,
    /// The places for a prefix, a middle and an ending.
    pub(super) size: BigUint,
}

enum Endings {
    Allotment(Vec<Word>),
    /// Each state has its own. One with fewer than the `most` repeats them, and a repeat is not asked.
    ByState {
        machine: Machine,
        identifiers: Vec<Vec<Word>>,
        most: usize,
    },
}

impl Endings {
    fn count(&self) -> usize {
        match self {
            Self::Allotment(suffixes) => suffixes.len(),
            Self::ByState { most, .. } => *most,
        }
    }

    fn after(&self, word: &[Symbol], place: usize) -> &[Symbol] {
        match self {
            Self::Allotment(suffixes) => &suffixes[place],
            Self::ByState { machine, identifiers, .. } => {
                let own = &identifiers[machine.run(machine.start, word)];
                own.get(place).or(own.first()).map_or(&[], Vec::as_slice)
            }
        }
    }
}

impl CompleteSuite {
    /// For a hypothesis whose block of `prefixes` and `suffixes` is invertible.
    pub fn of_block(prefixes: &[Word], suffixes: &[Word], symbols: usize, max_states: usize) -> Self {
        Self::new(prefixes, Endings::Allotment(with_empty_word(suffixes)), symbols, max_states)
    }

    /// For a minimal `machine`, whose states the `prefixes` reach.
    pub fn of_machine(machine: &Machine, prefixes: &[Word], max_states: usize, budget: Budget) -> Result<Self> {
        let mut identifiers = machine.identifiers(budget)?;
        if !machine.kind.is_mealy() {
            // Only the last output is seen, so that of the state itself needs a word of its own.
            for own in &mut identifiers {
                *own = with_empty_word(own);
            }
        }
        let most = identifiers.iter().map(Vec::len).max().unwrap_or(0).max(1);
        let endings = Endings::ByState { machine: machine.clone(), identifiers, most };
        Ok(Self::new(prefixes, endings, machine.alphabet.len(), max_states))
    }

    fn new(prefixes: &[Word], endings: Endings, symbols: usize, max_states: usize) -> Self {
        let states = prefixes.len();
        let depth = if states == 0 { max_states.saturating_sub(1) } else { max_states.saturating_sub(states) + 1 };
        let middles = match symbols {
            0 => BigUint::ONE,
            1 => BigUint::from(depth) + 1u8,
            _ => (num_traits::Pow::pow(BigUint::from(symbols), depth + 1) - 1u8) / (symbols - 1),
        };
        let prefixes = with_empty_word(prefixes);
        let size = middles * prefixes.len() * endings.count();
        Self { prefixes, endings, symbols, states, max_states, size }
    }

    /// The size, unless it is above `max_queries`.
    pub(super) fn affordable_size(&self, max_queries: u64) -> Result<u64> {
        let size = u64::try_from(&self.size).ok().filter(|&size| size <= max_queries);
        size.ok_or_else(|| too_large(&describe(&self.size), self.max_states, max_queries))
    }

    /// By the length of the middle.
    pub(super) fn word(&self, index: u64) -> Word {
        let rows = self.prefixes.len() as u64;
        let columns = self.endings.count() as u64;
        let mut word = self.prefixes[(index / columns % rows) as usize].clone();
        word.extend(nth_word(index / columns / rows, self.symbols));
        let ending = self.endings.after(&word, (index % columns) as usize);
        word.extend(ending);
        word
    }

    /// What it means that every word has passed.
    pub(super) fn guarantee(&self) -> Result<Guarantee> {
        if self.states > self.max_states {
            return Err(Code::InvalidRequest.because(format!(
                "the answers need {} states, so the target has more than equivalence.max_states = {}. \
                 Raise that bound to go on",
                self.states, self.max_states
            )));
        }
        Ok(Guarantee::Bounded)
    }
}

/// Fails if the `least` size that a complete suite for `max_states` can have is above `max_queries`.
pub(crate) fn check_affordable(least: u128, max_states: usize, max_queries: u64) -> Result<()> {
    if least > u128::from(max_queries) {
        return Err(too_large(&format!("at least {least}"), max_states, max_queries));
    }
    Ok(())
}

fn too_large(size: &str, max_states: usize, max_queries: u64) -> Error {
    Code::SuiteTooLarge.because(format!(
        "the exhaustive suite for {max_states} states has {size} words, above max_queries = {max_queries}. \
         Lower equivalence.max_states, raise the limit, or use the mode \"testing\""
    ))
}

fn describe(size: &BigUint) -> String {
    let digits = size.to_string();
    if digits.len() <= LONGEST_SIZE {
        digits
    } else {
        format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1)
    }
}
