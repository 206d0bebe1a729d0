//! How fast a black box answers.

use std::time::Duration;

#[derive(Clone, Copy, Default)]
pub(crate) struct Timing {
    pub words: u64,
    /// Their inputs and resets.
    steps: u64,
    /// What they took, with all copies of the black box at work.
    time: Duration,
}

impl Timing {
    /// Counts a word of this `length` that has taken one of these `copies` this `time`.
    pub(super) fn add(&mut self, length: usize, time: Duration, copies: usize) {
        self.words += 1;
        self.steps += length as u64 + 1;
        self.time += time / copies.max(1) as u32;
    }

    pub fn a_word(self) -> Duration {
        self.time.div_f64(self.words.max(1) as f64)
    }

    pub fn a_step(self) -> Duration {
        self.time.div_f64(self.steps.max(1) as f64)
    }
}
