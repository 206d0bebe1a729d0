//! Says when to ask which words again, so that a black box that errs does not go unnoticed.
//!
//! The second answers are sent as any others. The session refuses one that differs, and names both.

use hashbrown::HashSet;

use super::reply::Page;
use crate::error::{Code, Result, quote};
use crate::learn::Snapshot;
use crate::model::word::{Symbol, Word, distinct};
use crate::server::session::runtime::{Freshness, Service, blocking_if_large};
use crate::server::session::state::{Settings, State, Summary};
use crate::server::wire::{LARGEST_COUNT, RecheckView, Status, message};

/// A result is checked on this number of words, and on more if some of its states rest on single words.
const BEFORE_A_RESULT: u64 = 8;
const IF_LONE: u64 = 24;
/// A growing table is checked from this number of states on, each time that it has grown by half.
const FIRST_STATES: u64 = 16;
/// The words that are asked again grow with the questions since the last check. Wrong answers are rare, and
/// at this rate a run that they keep from ending is sure to meet one.
const QUESTIONS_A_RECHECK: u64 = 50;
const MOST_AT_ONCE: u64 = 256;

/// What a teacher has asked again so far. The teacher keeps it, so the session stores nothing.
#[derive(Clone, Copy, Default)]
struct Rechecked {
    words: u64,
    /// The counts at the last check.
    states: u64,
    questions: u64,
}

impl Rechecked {
    fn from_cursor(cursor: &str) -> Result<Self> {
        let counts: Option<Vec<u64>> = cursor
            .split_terminator('.')
            .map(|count| count.parse().ok().filter(|&count| count <= LARGEST_COUNT))
            .collect();
        match counts.as_deref() {
            Some([]) => Ok(Self::default()),
            Some(&[words, states, questions]) => Ok(Self { words, states, questions }),
            _ => Err(Code::InvalidRequest.because(format!("?cursor: {} is not from an earlier reply", quote(cursor)))),
        }
    }

    fn to_cursor(self) -> String {
        format!("{}.{}.{}", self.words, self.states, self.questions)
    }

    /// How many words to ask again now, if the budget allows.
    fn due(self, status: Status, summary: &Summary) -> u64 {
        let new = summary.stats.queries().saturating_sub(self.questions);
        let in_proportion = MOST_AT_ONCE.min(BEFORE_A_RESULT + new / QUESTIONS_A_RECHECK);
        let has_grown = summary.stats.states as u64 >= FIRST_STATES.max(self.states + self.states / 2);
        match (status, summary.reason.as_ref().map(|reason| reason.code)) {
            (Status::Done, _) if summary.lone.is_empty() => BEFORE_A_RESULT,
            (Status::Done, _) => IF_LONE,
            // A budget is a promise to ask no more.
            (Status::Stopped, Some(Code::MaxQueries | Code::Unanswerable)) => 0,
            (Status::Stopped, _) => in_proportion,
            (Status::Waiting, _) if has_grown => in_proportion,
            (Status::Waiting | Status::Running, _) => 0,
        }
    }
}

impl Service {
    /// `cursor` is that of the last reply, and empty at first.
    pub async fn recheck(&self, id: &str, cursor: &str) -> Result<RecheckView> {
        let before = Rechecked::from_cursor(cursor)?;
        let session = self.session(id).await?;
        let state = &self.lock(&session, Freshness::MaybeStale).await?.state;
        let status = state.status();
        let summary = state.progress.summary(status);
        let questions = summary.stats.queries();
        let is_trusted = !state.settings.unreliable && session.target.is_none();
        let wanted = if is_trusted { before.due(status, &summary) } else { 0 };
        let count = wanted.min(summary.limits.max_queries.saturating_sub(questions + before.words));
        if count == 0 {
            return Ok(RecheckView { cursor: before.to_cursor(), ..RecheckView::default() });
        }
        let words = blocking_if_large(state.len(), || suspects(state, count as usize));
        let after =
            Rechecked { words: before.words + words.len() as u64, states: summary.stats.states as u64, questions };
        Ok(RecheckView {
            words: words.iter().map(|word| state.settings.alphabet.owned_names(word)).collect(),
            covers_result: status == Status::Done && count == wanted,
            cursor: after.to_cursor(),
        })
    }

    /// At most `limit` facts, with the likeliest to be wrong first.
    pub async fn suspects(&self, id: &str, limit: usize) -> Result<String> {
        let session = self.session(id).await?;
        let state = &self.lock_observations(&session).await?.state;
        let Settings { kind, alphabet, .. } = &*state.settings;
        let item =
            |word: Word| Some((0, message::fact(kind, alphabet, &word, &state.observations.best_answer(&word)?)));
        let page = Page { limit, cursor: None };
        Ok(blocking_if_large(state.len(), || page.reply(suspects(state, limit).into_iter().filter_map(item))))
    }
}

/// A wrong answer that a test met became a counterexample, and one in the table ends a branch of the prefixes.
/// The rest are spread over the whole run, which shows a black box that has changed.
fn suspects(state: &State, limit: usize) -> Vec<Word> {
    let Snapshot { table, lone, counterexamples, .. } = &state.progress.checkpoint.snapshot;
    let inner: HashSet<&[Symbol]> = table.prefixes.iter().filter_map(|word| Some(word.split_last()?.1)).collect();
    let ends = table.prefixes.iter().rev().filter(|word| !inner.contains(&word[..]));
    let mut words = lone.clone();
    words.extend(counterexamples.iter().take(limit.div_ceil(3)).cloned());
    words.extend(ends.take(limit.div_ceil(3)).cloned());
    words.retain(|word| state.observations.has_answer(word));
    words = distinct(words);
    let asked = state.observations.words();
    let stride = asked.len().div_ceil(limit.saturating_sub(words.len()).max(1)).max(1);
    let spread = (stride / 2..asked.len()).step_by(stride).map(|id| asked.word(id));
    words.extend(spread.filter(|word| state.observations.has_answer(word)));
    distinct(words).into_iter().take(limit).collect()
}
