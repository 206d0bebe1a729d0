//! Shows how a run is going: on one line of a terminal, or else in a plain line now and then.

use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::terminal::{api_name, tell};
use crate::server::wire::{SessionView, Stage};

const BETWEEN_LINES: Duration = Duration::from_secs(2);

const BETWEEN_TICKS: Duration = Duration::from_millis(120);

pub(super) struct ProgressLine {
    bar: ProgressBar,
    start: Instant,
    printed: Instant,
    /// The questions that had been answered at the first look.
    first: Option<u64>,
    /// Those that had been when the present tests began.
    tests_from: Option<u64>,
}

impl ProgressLine {
    pub fn new() -> Self {
        let bar = ProgressBar::new_spinner();
        bar.enable_steady_tick(BETWEEN_TICKS);
        Self { bar, start: Instant::now(), printed: Instant::now(), first: None, tests_from: None }
    }

    /// `open` of the questions that `session` counts have no answer yet.
    pub fn show(&mut self, session: &SessionView, open: usize) {
        let answered = (session.stats.queries() + session.stats.repeats).saturating_sub(open as u64);
        let first = *self.first.get_or_insert(answered);
        let rate = answered.saturating_sub(first) as f64 / self.start.elapsed().as_secs_f64();
        let phase = api_name(session.phase.unwrap_or(Stage::Learning));
        let kind = session.findings.chosen.as_ref().map(|chosen| format!(" ({})", chosen.name)).unwrap_or_default();
        let mut line =
            format!("{phase}{kind}: {} states, {answered} questions, {rate:.1} a second", session.stats.states);
        let tests_left = session.tests_left.map(|left| left.saturating_add(open as u64));
        if let Some(time) = tests_left.and_then(|left| Duration::try_from_secs_f64(left as f64 / rate).ok()) {
            line += &format!(", {} left if no test fails", HumanDuration(time));
        }
        self.show_share(answered, tests_left);
        if self.bar.is_hidden() && self.printed.elapsed() > BETWEEN_LINES {
            self.printed = Instant::now();
            tell(&line);
        }
        self.bar.set_message(line);
    }

    /// The end of the tests is known, so they get a bar. Learning gets a spinner.
    fn show_share(&mut self, answered: u64, tests_left: Option<u64>) {
        if tests_left.is_some() != self.tests_from.is_some() {
            let template = if tests_left.is_some() { "{bar:12} {wide_msg}" } else { "{spinner} {wide_msg}" };
            self.bar.set_style(ProgressStyle::with_template(template).expect("it is a template"));
            self.tests_from = tests_left.map(|_| answered);
        }
        if let Some((from, left)) = self.tests_from.zip(tests_left) {
            let passed = answered.saturating_sub(from);
            self.bar.set_length(passed.saturating_add(left));
            self.bar.set_position(passed);
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
