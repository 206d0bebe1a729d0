//! Takes a teacher's answers.

use std::sync::Arc;

use serde::Deserialize;

use super::reply::RequestBody;
use crate::budget::Budget;
use crate::catalog::{Asking, Next};
use crate::error::{Code, Result};
use crate::io::json::{self, ANSWER_FIELDS, Fields, Json, Parsed, invalid, read_askings, read_given_answer, read_word};
use crate::io::{Reader, decode};
use crate::server::session::runtime::{Freshness, Service, Session, blocking_if_large};
use crate::server::session::state::{Change, Progress, Settings, State, Verdict, news};

/// A message this short is read sooner than it is handed to another thread.
const SHORT_MESSAGE: usize = 512;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum AnswerType {
    Membership,
    Equivalence,
}

pub(crate) struct Answer {
    askings: Vec<Asking>,
    verdict: Option<Verdict>,
}

impl Service {
    /// When it returns, the answer is durable.
    pub async fn answer(self: &Arc<Self>, id: &str, body: impl RequestBody) -> Result<()> {
        let session = self.session(id).await?;
        let answer = self.read_message(&session, body, read_answer).await?;
        let facts = answer.askings.len();
        let memory = self.limits.facts_memory();
        let plan_within_memory = move |state: &State| {
            // The learner stops asking at the limit. The answers that are on their way by then are still taken.
            memory.check("keeping the session's facts", state.heard.bytes / 2)?;
            plan(state, &answer)
        };
        self.store_message(session, facts, plan_within_memory).await
    }

    /// Makes the change that `plan` gives for a message of so many `facts`, even if its sender goes away.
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
        read: fn(Json, &Settings) -> Parsed<T>,
    ) -> Result<T> {
        if session.target.is_some() {
            return Err(Code::NotTeacher.because("a registered automaton teaches this session, so it takes no answers"));
        }
        let body = Arc::new(body);
        let read_with = async |freshness| {
            let settings = self.settings(session, freshness).await?;
            let is_short = (*body).as_ref().len() <= SHORT_MESSAGE;
            let body = body.clone();
            let job =
                move |reader: Reader| json::parse(&decode((*body).as_ref())?, reader, |json| read(json, &settings));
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

pub(crate) fn read_answer(json: Json, settings: &Settings) -> Parsed<Answer> {
    let fields =
        json.fields(&[&["type", "answers", "round", "equivalent", "counterexample"], &ANSWER_FIELDS[..]].concat())?;
    match fields.required("type", Json::variant)? {
        AnswerType::Membership => {
            fields.without(&["round", "equivalent", "counterexample"], "the type \"membership\"")?;
            fields.without(&ANSWER_FIELDS, "the type \"membership\"")?;
            let askings = fields.required("answers", |json| read_askings(json, &settings.kind, &settings.alphabet))?;
            Ok(Answer { askings, verdict: None })
        }
        AnswerType::Equivalence => {
            fields.without(&["answers"], "the type \"equivalence\"")?;
            read_verdict(&fields, settings)
        }
    }
}

fn read_verdict(fields: &Fields, settings: &Settings) -> Parsed<Answer> {
    let round = fields.required("round", |json| json.whole(0, i64::MAX as u64))?;
    if fields.required("equivalent", Json::boolean)? {
        fields.without(&["counterexample"], "\"equivalent\": true")?;
        fields.without(&ANSWER_FIELDS, "\"equivalent\": true")?;
        return Ok(Answer { askings: Vec::new(), verdict: Some(Verdict { round, counterexample: None }) });
    }
    let Some(word) = fields.optional("counterexample", |json| read_word(json, &settings.alphabet))? else {
        return invalid("the field \"counterexample\" is missing: give a word on which the hypothesis is wrong");
    };
    let askings = match read_given_answer(fields, &settings.kind, &settings.alphabet, &word)? {
        Some(answer) => vec![Asking { ticket: None, word: word.clone(), answer: Some(answer) }],
        None => Vec::new(),
    };
    Ok(Answer { askings, verdict: Some(Verdict { round, counterexample: Some(word) }) })
}

/// The change that `answer` makes, or `None` if it tells nothing new.
fn plan(state: &State, answer: &Answer) -> Result<Option<Change>> {
    let mut progress = match &answer.verdict {
        Some(verdict) => with_verdict(&state.progress, verdict)?,
        None => None,
    };
    let entry = news(state, &answer.askings)?;
    if progress.is_none() && entry.len() == 0 {
        return Ok(None);
    }
    let unanswerable = state.newly_unanswerable(&entry).len() as u64;
    if unanswerable > 0 {
        progress.get_or_insert_with(|| state.progress.clone()).checkpoint.count_unanswerable(unanswerable);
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
