//! Asks a few words again, so that a black box that errs does not go unnoticed.
//!
//! The second answers are sent as any others. The session refuses one that differs, and names both.

use crate::cli::backend::{Backend, SessionView};
use crate::cli::teacher::Workers;
use crate::error::{Code, Result};
use crate::server::session::{LONE_WORDS, Status};

/// A result is checked on this many words, and on more if some of its states rest on single words.
const BEFORE_A_RESULT: usize = 8;
const IF_LONE: usize = 24;
/// A growing table is checked from this many states on, each time that it has grown by half.
const FIRST_STATES: usize = 16;
/// Then one more word is asked for each so many since the last check. Wrong answers are rare, so it takes that many
/// to meet one, and a run that they keep from ending meets one for sure.
const QUESTIONS_A_RECHECK: u64 = 50;
const MOST_AT_ONCE: usize = 256;

pub(super) struct Rechecks {
    is_on: bool,
    /// How many words have been asked again.
    pub count: usize,
    /// Whether the words of the result have been among them.
    pub has_checked_result: bool,
    /// The counts at the last check.
    states: usize,
    questions: u64,
}

impl Rechecks {
    pub fn new(is_on: bool) -> Self {
        Self { is_on, count: 0, has_checked_result: false, states: 0, questions: 0 }
    }

    /// How many words of `session` to ask again now.
    fn due(&self, session: &SessionView) -> usize {
        let new = session.stats.queries().saturating_sub(self.questions);
        let in_proportion = MOST_AT_ONCE.min(BEFORE_A_RESULT + (new / QUESTIONS_A_RECHECK) as usize);
        let has_grown = session.stats.states >= FIRST_STATES.max(self.states + self.states / 2);
        match session.status {
            _ if !self.is_on || session.unreliable => 0,
            Status::Done if session.warnings.iter().any(|warning| warning.code == LONE_WORDS) => IF_LONE,
            Status::Done => BEFORE_A_RESULT,
            // A budget is a promise to ask no more.
            Status::Stopped if session.stopped_for(Code::MaxQueries) || session.stopped_for(Code::Unanswerable) => 0,
            Status::Stopped => in_proportion,
            Status::Waiting if has_grown => in_proportion,
            Status::Waiting | Status::Running => 0,
        }
    }

    /// Fails with [`Code::ConflictingAnswer`] if a word gets another answer.
    pub async fn check(&mut self, backend: &Backend, session: &SessionView, workers: &mut Workers) -> Result<()> {
        let left = session.limits.max_queries.saturating_sub(session.stats.queries() + self.count as u64);
        let wanted = self.due(session);
        let count = (wanted as u64).min(left) as usize;
        if count == 0 {
            return Ok(());
        }
        self.states = session.stats.states;
        self.questions = session.stats.queries();
        let words = backend.suspects(&session.id, count).await?;
        self.count += words.len();
        self.has_checked_result = session.status == Status::Done && count == wanted;
        workers.ask(backend, &session.id, words, Vec::new(), |_| {}).await
    }
}
