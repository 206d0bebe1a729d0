//! Shows how a run is going: on one live line of a terminal, or else in a plain line now and then.

use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use serde_json::Value;

const BETWEEN_LINES: Duration = Duration::from_secs(2);

pub(super) fn questions(session: &Value) -> u64 {
    ["membership_queries", "test_queries"].iter().filter_map(|count| session["stats"][count].as_u64()).sum()
}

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
        bar.enable_steady_tick(Duration::from_millis(120));
        Self { bar, start: Instant::now(), printed: Instant::now(), first: None }
    }

    /// `open` of the session's questions have no answer yet.
    pub fn show(&mut self, session: &Value, open: usize) {
        let answered = questions(session).saturating_sub(open as u64);
        let rate =
            answered.saturating_sub(*self.first.get_or_insert(answered)) as f64 / self.start.elapsed().as_secs_f64();
        let line = format!("{} states, {answered} questions, {rate:.1} a second", session["stats"]["states"]);
        if self.bar.is_hidden() && self.printed.elapsed() > BETWEEN_LINES {
            self.printed = Instant::now();
            super::tell(&line);
        }
        self.bar.set_message(line);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
