//! Runs a suite: which batch comes next, and what it means when none is left.

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::exhaustive::CompleteSuite;
use super::random::{Drawn, RandomSuite};
use super::shares::History;
use crate::budget::Budget;
use crate::clock::now;
use crate::error::Result;
use crate::model::Guarantee;
use crate::model::word::{Symbol, Word};

/// A batch is half of the tests asked so far, so that an early failure wastes few, within these bounds.
const SMALLEST_BATCH: u64 = 4;
const LARGEST_BATCH: u64 = 1024;

/// Nor does a batch of very long words grow beyond this many symbols.
const MOST_SYMBOLS: usize = 1 << 20;
/// A Mealy machine's tests are long and slow, so there a batch is only this part of them.
const PARTS_IF_DEAR: u64 = 16;
/// A complete suite this many times as large as a random suite waits for one, which finds most differences far sooner.
const WORTH_SAMPLING: u64 = 4;
/// Tests that go by the clock end early if this many words in a row were known, since then there are hardly any others.
const MOST_KNOWN_IN_A_ROW: usize = 1 << 20;

/// How far a suite has come. It is stored. One from 0.1.0 starts again, and passes over the words that are known.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Cursor {
    drawn: Drawn,
    /// Where the last batch began.
    drawn_before: Drawn,
    /// The words of the complete suite that have been drawn.
    complete: u64,
    /// The words that were asked for the first time.
    asked: u64,
    /// The inputs and resets of the random suite's words that have been drawn.
    steps: u64,
    /// About how many words are still to be asked.
    pub left: u64,
    part: SuitePart,
    /// The long pumps that have been drawn.
    pumps: usize,
    /// When the tests began, in milliseconds since 1970, if they go by the clock.
    #[serde(skip_serializing_if = "Option::is_none")]
    began: Option<i64>,
}

/// The parts of a suite, in their order. A batch has words of one part only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SuitePart {
    #[default]
    Sample,
    LongPumps,
    /// More of the sample, until the time is up.
    Overtime,
}

pub(crate) enum NextBatch {
    Ask(Vec<Word>),
    Passed(Guarantee),
}

/// A random suite, a complete suite, or the one and then the other.
pub(crate) struct Suite {
    random: Option<RandomSuite>,
    complete: Option<CompleteSuite>,
}

impl Suite {
    pub fn new(random: Option<RandomSuite>, complete: Option<CompleteSuite>) -> Self {
        let is_worthwhile = |random: &RandomSuite| {
            complete.as_ref().is_none_or(|complete| complete.size > (WORTH_SAMPLING * random.size).into())
        };
        Self { random: random.filter(is_worthwhile), complete }
    }

    /// Moves `cursor` past the next batch of words that are not known. After an error the cursor is of no use.
    /// The batch stays within what is left of `max_queries`, if anything is.
    pub fn next(
        &self,
        cursor: &mut Cursor,
        is_known: &dyn Fn(&[Symbol]) -> bool,
        questions: Questions,
        budget: Budget,
    ) -> Result<NextBatch> {
        let in_time = self.words_in_time(cursor);
        let parts = if self.random.as_ref().is_some_and(RandomSuite::counts_steps) { PARTS_IF_DEAR } else { 2 };
        let left = questions.most.saturating_sub(questions.asked).max(1);
        let size = (cursor.asked / parts).clamp(SMALLEST_BATCH, LARGEST_BATCH).min(left);
        cursor.drawn_before = cursor.drawn.clone();
        loop {
            let size = if cursor.part == SuitePart::Overtime { size.min(in_time) } else { size };
            let batch = self.batch(cursor, size as usize, is_known, questions, budget)?;
            if !batch.is_empty() {
                cursor.asked += batch.len() as u64;
                cursor.left = self.left(cursor, questions.asked + batch.len() as u64).max(in_time);
                return Ok(NextBatch::Ask(batch));
            }
            cursor.part = match cursor.part {
                _ if self.complete.is_some() => break,
                SuitePart::Sample => SuitePart::LongPumps,
                SuitePart::LongPumps => SuitePart::Overtime,
                SuitePart::Overtime => break,
            };
        }
        let Some(complete) = &self.complete else { return Ok(NextBatch::Passed(Guarantee::Tested)) };
        complete.affordable_size(questions.most)?;
        Ok(NextBatch::Passed(complete.guarantee()?))
    }

    /// Up to `size` words of the present part that are not known.
    fn batch(
        &self,
        cursor: &mut Cursor,
        size: usize,
        is_known: &dyn Fn(&[Symbol]) -> bool,
        questions: Questions,
        budget: Budget,
    ) -> Result<Vec<Word>> {
        let mut batch = Vec::new();
        let mut in_batch = HashSet::new();
        let mut symbols = 0;
        for step in 0.. {
            budget.tick(step)?;
            let is_in_vain = cursor.part == SuitePart::Overtime && step >= MOST_KNOWN_IN_A_ROW;
            if batch.len() == size || symbols >= MOST_SYMBOLS || is_in_vain {
                break;
            }
            let asked = questions.asked + batch.len() as u64;
            let Some(word) = self.draw(cursor, Questions { asked, ..questions }) else { break };
            if !is_known(&word) && in_batch.insert(word.clone()) {
                symbols += word.len();
                batch.push(word);
            }
        }
        Ok(batch)
    }

    /// About how many more words can be asked before the hypothesis has stood for its seconds, at the rate so far.
    fn words_in_time(&self, cursor: &mut Cursor) -> u64 {
        let Some(seconds) = self.random.as_ref().and_then(|random| random.seconds) else { return 0 };
        let stood = (now() - *cursor.began.get_or_insert_with(now)).max(1) as u128;
        let time_left = seconds.as_millis().saturating_sub(stood);
        let words = (u128::from(cursor.asked.max(1)) * time_left).div_ceil(stood);
        u64::try_from(words).unwrap_or(u64::MAX)
    }

    fn left(&self, cursor: &Cursor, asked: u64) -> u64 {
        let of_random = |random: &RandomSuite| {
            let pumps = random.long_pumps.len().saturating_sub(cursor.pumps) as u64;
            random.left(&cursor.drawn, cursor.steps, asked).saturating_add(pumps)
        };
        let size = self.complete.as_ref().map_or(0, |complete| u64::try_from(&complete.size).unwrap_or(u64::MAX));
        self.random.as_ref().map_or(0, of_random).saturating_add(size.saturating_sub(cursor.complete))
    }

    fn draw(&self, cursor: &mut Cursor, questions: Questions) -> Option<Word> {
        if cursor.part == SuitePart::LongPumps {
            let word = self.random.as_ref()?.long_pumps.get(cursor.pumps)?;
            cursor.pumps += 1;
            return Some(word.clone());
        }
        if let Some(random) = &self.random
            && (cursor.part == SuitePart::Overtime || !random.is_over(&cursor.drawn, cursor.steps, questions.asked))
            && let Some((_, word)) = random.draw(&mut cursor.drawn)
        {
            cursor.steps += word.len() as u64 + 1;
            return Some(word);
        }
        let complete = self.complete.as_ref()?;
        if cursor.complete >= complete.affordable_size(questions.most).ok()? {
            return None;
        }
        cursor.complete += 1;
        Some(complete.word(cursor.complete - 1))
    }

    /// Credits a `counterexample` to the source that gave it, if it was in the last batch.
    pub fn credit(&self, cursor: &Cursor, counterexample: &[Symbol], history: &mut History) {
        let Some(random) = &self.random else { return };
        let mut drawn = cursor.drawn_before.clone();
        let first: u64 = drawn.values().sum();
        for tests in first + 1..=cursor.drawn.values().sum() {
            if let Some((source, word)) = random.draw(&mut drawn)
                && (word == counterexample || (random.counts_steps() && word.starts_with(counterexample)))
            {
                return history.record(source, tests);
            }
        }
    }
}

/// The questions of a run so far, and its `max_queries`.
#[derive(Clone, Copy)]
pub(crate) struct Questions {
    pub asked: u64,
    pub most: u64,
}
