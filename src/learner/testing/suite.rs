//! Runs a suite: which batch comes next, and what it means when none is left.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::words::TestWords;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::learner::options::{Equivalence, Options, Testing};
use crate::learner::question::Guarantee;
use crate::word::{Symbol, Word, distinct};

/// A batch is half of the tests passed, so that an early failure wastes few, within these bounds.
const SMALLEST_BATCH: u64 = 4;
const LARGEST_BATCH: u64 = 1024;
/// A complete suite this many times as large as a sample waits for one, which finds most differences far sooner.
const WORTH_SAMPLING: u64 = 4;

/// How far a suite has come. It is stored.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Cursor {
    /// The words before this one have been asked.
    position: u64,
    /// How many of them were asked for the first time.
    fresh: u64,
}

pub(crate) enum Outcome {
    Ask(Vec<Word>),
    Passed(Guarantee),
}

pub(crate) struct Suite<'a> {
    pub words: &'a TestWords,
    pub options: &'a Options,
    pub is_known: &'a dyn Fn(&[Symbol]) -> bool,
}

impl Suite<'_> {
    /// Moves `cursor` past the next batch. After an error it is of no use.
    pub fn next(&self, cursor: &mut Cursor, budget: Budget) -> Result<Outcome> {
        let (testing, bound) = match self.options.equivalence {
            Equivalence::Testing(testing) => (testing, None),
            Equivalence::Exhaustive { max_states } => (Testing::default(), Some(max_states)),
            Equivalence::Teacher => (Testing::default(), None),
        };
        let complete = bound.map(|bound| self.words.exhaustive_size(bound)).unwrap_or_default();
        let mut sampled = self.words.sample_size(&testing);
        if bound.is_some() && complete <= (WORTH_SAMPLING * sampled).into() {
            sampled = 0;
        }
        let affordable = u64::try_from(&complete).ok().filter(|&size| size <= self.options.max_queries);
        let end = sampled.saturating_add(affordable.unwrap_or(0));
        let size = (cursor.fresh / 2).clamp(SMALLEST_BATCH, LARGEST_BATCH) as usize;
        let mut batch = Vec::new();
        while cursor.position < end && batch.len() < size {
            budget.tick(cursor.position as usize)?;
            let word = match cursor.position.checked_sub(sampled) {
                None => self.words.sample(&testing, cursor.position),
                Some(position) => Some(self.words.exhaustive(position)),
            };
            batch.extend(word.filter(|word| !(self.is_known)(word)));
            cursor.position += 1;
        }
        if !batch.is_empty() {
            cursor.fresh += batch.len() as u64;
            return Ok(Outcome::Ask(distinct(batch)));
        }
        let Some(bound) = bound else { return Ok(Outcome::Passed(Guarantee::Tested)) };
        if affordable.is_none() {
            return Err(too_large(&describe(&complete), bound, self.options.max_queries));
        }
        if self.words.states() > bound {
            return Err(Code::InvalidRequest.because(format!(
                "the answers need {} states, so the target has more than equivalence.max_states = {bound}. \
                 Start a session with these observations and a larger bound",
                self.words.states()
            )));
        }
        Ok(Outcome::Passed(Guarantee::Bounded))
    }
}

/// Fails if every complete suite is above `max_queries`. A hypothesis with all the states allowed has the smallest.
pub(crate) fn check_affordable(max_states: usize, symbols: usize, max_queries: u64) -> Result<()> {
    let least = (max_states as u128).pow(2).saturating_mul(symbols as u128 + 1);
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

/// A size for a message: exact while it is short.
fn describe(size: &BigUint) -> String {
    let digits = size.to_string();
    if digits.len() <= 30 { digits } else { format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1) }
}
