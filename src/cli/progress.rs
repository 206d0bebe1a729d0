//! Shows how a run is going: on one line of a terminal, or else in a plain line now and then.

use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::backend::Counts;
use super::terminal::tell;

const BETWEEN_LINES: Duration = Duration::from_secs(2);

const BETWEEN_TICKS: Duration = Duration::from_millis(120);

pub(super) struct Progress {
    bar: ProgressBar,
    start: Instant,
    printed: Instant,
    /// The questions that had been answered at the first look.
    first: Option<u64>,
}

impl Progress {
    pub fn new() -> Self {
        let bar = ProgressBar::new_spinner();
        bar.enable_steady_tick(BETWEEN_TICKS);
        Self { bar, start: Instant::now(), printed: Instant::now(), first: None }
    }

    /// `open` of the questions that `stats` count have no answer yet.
    pub fn show(&mut self, stats: Counts, open: usize) {
        let answered = stats.queries().saturating_sub(open as u64);
        let first = *self.first.get_or_insert(answered);
        let rate = answered.saturating_sub(first) as f64 / self.start.elapsed().as_secs_f64();
        let line = format!("{} states, {answered} questions, {rate:.1} a second", stats.states);
        if self.bar.is_hidden() && self.printed.elapsed() > BETWEEN_LINES {
            self.printed = Instant::now();
            tell(&line);
        }
        self.bar.set_message(line);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
