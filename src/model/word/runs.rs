//! Finds the factor that a word repeats most.

use super::words::Symbol;

/// A limit is tested for, located and explained only on a cycle of at most this many symbols.
pub(crate) const LONGEST_CYCLE: usize = 12;

/// A factor of `period` symbols that stands several `times` in a row.
pub(crate) struct Run<'a> {
    word: &'a [Symbol],
    start: usize,
    period: usize,
    pub times: usize,
}

impl Run<'_> {
    pub fn factor(&self) -> &[Symbol] {
        &self.word[self.start..self.start + self.period]
    }

    pub fn before(&self) -> &[Symbol] {
        &self.word[..self.start]
    }

    pub fn after(&self) -> &[Symbol] {
        &self.word[self.start + self.period * self.times..]
    }
}

/// The run with the most repeats, if any factor is repeated.
pub(crate) fn longest_run(word: &[Symbol], longest_factor: usize) -> Option<Run<'_>> {
    let mut best: Option<Run> = None;
    for period in 1..=longest_factor {
        let mut start = 0;
        for end in period..word.len() {
            if word[end] != word[end - period] {
                start = end + 1 - period;
            }
            let times = (end + 1 - start) / period;
            if times > best.as_ref().map_or(1, |best| best.times) {
                best = Some(Run { word, start, period, times });
            }
        }
    }
    best
}
