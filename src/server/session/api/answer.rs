//! Takes a teacher's answers.

use std::sync::Arc;

use super::reply::RequestBody;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::io::json::{self, Json, Parsed};
use crate::io::{Reader, decode};
use crate::server::session::runtime::{Freshness, Service, Session, blocking_if_large};
use crate::server::session::state::{Change, Next, Progress, State, news};
use crate::server::wire::{AnswerReader, Reply, TeacherMessage, Verdict};

/// A message this short is read sooner than it is handed to another thread.
const SHORT_MESSAGE: usize = 512;

impl Service {
    /// When it returns, the answer is durable.
    pub async fn answer(self: &Arc<Self>, id: &str, body: impl RequestBody) -> Result<()> {
        let session = self.session(id).await?;
        let message = self.read_message(&session, body, |json, reader| reader.message(json)).await?;
        self.take_message(session, message).await
    }

    /// The same for a teacher in this process, whose answers have the type of the session's kind.
    pub async fn answer_words(self: &Arc<Self>, id: &str, named: &[Reply<Vec<String>>]) -> Result<()> {
        let session = self.session(id).await?;
        let settings = self.settings(&session, Freshness::Current).await?;
        let mut replies = Vec::new();
        for Reply { ticket, word, answer } in named {
            let answer = answer.clone().map(|answer| settings.mask.hide(answer, Budget::unlimited())).transpose()?;
            replies.push(Reply { ticket: *ticket, word: settings.alphabet.word(word)?, answer });
        }
        self.take_message(session, TeacherMessage { replies, verdict: None }).await
    }

    async fn take_message(self: &Arc<Self>, session: Arc<Session>, message: TeacherMessage) -> Result<()> {
        let facts = message.replies.len();
        let memory = self.limits.facts_memory();
        let plan_within_memory = move |state: &State| {
            // The learner stops asking at the limit. The answers that are on their way by then are still taken.
            memory.check("keeping the session's facts", state.observations.bytes / 2)?;
            plan(state, &message)
        };
        self.store_message(session, facts, plan_within_memory).await
    }

    /// Makes the change that `plan` gives for a message with this number of `facts`, even if its sender goes away.
    pub(super) async fn store_message(
        self: &Arc<Self>,
        session: Arc<Session>,
        facts: usize,
        plan: impl Fn(&State) -> Result<Option<Change>> + Send + Sync + 'static,
    ) -> Result<()> {
        let service = self.clone();
        self.to_completion(async move {
            let mut plan = |state: &State| blocking_if_large(facts, || plan(state));
            service.change(&session, &mut plan).await.map(drop)
        })
        .await
    }

    /// Reads what a teacher has sent.
    pub(super) async fn read_message<T: Send + 'static>(
        &self,
        session: &Session,
        body: impl RequestBody,
        read: fn(Json, AnswerReader) -> Parsed<T>,
    ) -> Result<T> {
        if session.target.is_some() {
            return Err(Code::NotTeacher.because("a registered automaton teaches this session, so it takes no answers"));
        }
        if session.is_fit() {
            return Err(Code::NotTeacher.because("the session fits a sample, so it takes no answers"));
        }
        let body = Arc::new(body);
        let read_with = async |freshness| {
            let settings = self.settings(session, freshness).await?;
            let is_short = (*body).as_ref().len() <= SHORT_MESSAGE && settings.mask.is_empty();
            let body = body.clone();
            let job = move |reader: Reader| {
                json::parse(&decode((*body).as_ref())?, reader, |json| read(json, settings.answer_reader()))
            };
            if is_short {
                job(Reader { limits: &self.limits, budget: Budget::unlimited() })
            } else {
                self.compute(job).await
            }
        };
        match read_with(Freshness::Current).await {
            // Another server may have added the symbol.
            Err(error) if error.code == Code::UnknownSymbol => read_with(Freshness::MaybeStale).await,
            result => result,
        }
    }
}

/// The change that `message` makes, or `None` if it tells nothing new.
fn plan(state: &State, message: &TeacherMessage) -> Result<Option<Change>> {
    let mut progress = match &message.verdict {
        Some(verdict) => with_verdict(&state.progress, verdict)?,
        None => None,
    };
    let entry = news(state, &message.replies)?;
    if progress.is_none() && entry.len() == 0 {
        return Ok(None);
    }
    let unanswerable = state.newly_unanswerable(&entry).len() as u64;
    if unanswerable > 0 {
        // They show at once. The learner counts them for itself at its next step.
        progress.get_or_insert_with(|| state.progress.clone()).snapshot_mut().stats.unanswerable += unanswerable;
    }
    if state.is_refuted_early(&entry.facts) {
        // The learner withdraws the rest at its next step.
        progress.get_or_insert_with(|| state.progress.clone()).next = Next::Working;
    }
    Ok(Some(Change { progress, entry, ..Change::default() }))
}

/// The progress with `verdict` taken, or `None` if it tells nothing new.
fn with_verdict(progress: &Progress, verdict: &Verdict) -> Result<Option<Progress>> {
    if progress.verdicts.contains(verdict) {
        return Ok(None);
    }
    let pending = progress.pending_verdicts();
    let is_refuted = pending.iter().any(|earlier| earlier.counterexample.is_some());
    let is_current = verdict.round == progress.round() && !is_refuted;
    let stale = |why: String| Code::StaleRound.because(format!("the answer is for round {}, and {why}", verdict.round));
    match progress.next {
        Next::Done(_) if is_current && verdict.counterexample.is_none() => Ok(None),
        Next::Equivalence | Next::Done(_) if is_current => {
            let mut progress = progress.clone();
            progress.verdicts.push(verdict.clone());
            Ok(Some(progress))
        }
        Next::Equivalence | Next::Done(_) if pending.is_empty() => {
            Err(stale(format!("the hypothesis is that of round {}", progress.round())))
        }
        _ => Err(stale("no equivalence question is open".into())),
    }
}
