//! Hands out the open question, with long polling and leases.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::{Value, json};

use super::reply::embed_hypothesis;
use crate::catalog::{Document, Next};
use crate::error::{Code, Result};
use crate::io::Output;
use crate::io::json::{Each, merged, to_json, word_json};
use crate::limits::PAGE_BYTES;
use crate::server::clock::now;
use crate::server::session::runtime::{Freshness, Service, Session, blocking_if_large};
use crate::server::session::state::{Change, Lease, Settings, State, Status};

/// How a caller wants its question.
#[derive(Clone, Copy)]
pub(crate) struct QuestionRequest {
    pub wait: Duration,
    pub max: usize,
    pub lease: Option<Duration>,
    /// Of a hypothesis. One that is not JSON is sent as a string.
    pub output: Output,
}

pub(crate) enum QuestionReply {
    Working,
    Ready {
        json: String,
        /// The generation in which the session was done or stopped, if it is.
        over: Option<u64>,
    },
}

impl QuestionReply {
    pub fn into_json(self) -> String {
        match self {
            Self::Working => r#"{"type":"working"}"#.into(),
            Self::Ready { json, .. } => json,
        }
    }
}

/// What a session's state has for a caller.
enum Found {
    /// There is nothing to take before a lease ends, unless the session changes.
    Nothing {
        next_expiry: Option<i64>,
    },
    Reply(QuestionReply),
    /// A message that still lacks the hypothesis of its round.
    WithoutHypothesis {
        message: Value,
        over: Option<u64>,
    },
}

impl Service {
    pub async fn question(
        self: &Arc<Self>,
        id: &str,
        request: QuestionRequest,
        mut freshness: Freshness,
    ) -> Result<QuestionReply> {
        let session = self.session(id).await?;
        let start = Instant::now();
        let mut watcher = session.watch();
        loop {
            let next_expiry = match self.find(&session, request, freshness).await? {
                Found::Nothing { next_expiry } => next_expiry,
                Found::Reply(reply) => return Ok(reply),
                Found::WithoutHypothesis { message, over } => {
                    let json = self.with_hypothesis(&session, message, request.output).await?;
                    return Ok(QuestionReply::Ready { json, over });
                }
            };
            let left = request.wait.saturating_sub(start.elapsed());
            if left.is_zero() || self.closing.is_cancelled() {
                return Ok(QuestionReply::Working);
            }
            let until_free = next_expiry.map_or(left, |expiry| Duration::from_millis((expiry - now()).max(1) as u64));
            freshness = watcher.wait(left.min(until_free)).await;
        }
    }

    /// Waits until the session is over, if it was not `over`; or else until it has moved on from there.
    pub async fn wait_for_end_or_reopening(&self, id: &str, over: Option<u64>) -> Result<()> {
        let session = self.session(id).await?;
        let mut watcher = session.watch();
        let mut freshness = Freshness::Current;
        while !self.closing.is_cancelled() {
            match self.lock(&session, freshness).await {
                Ok(loaded) if generation_if_over(&loaded.state) != over => break,
                Err(error) if error.code != Code::Unavailable => return Err(error),
                _ => {}
            }
            freshness = watcher.wait(Duration::MAX).await;
        }
        Ok(())
    }

    async fn find(
        self: &Arc<Self>,
        session: &Arc<Session>,
        request: QuestionRequest,
        freshness: Freshness,
    ) -> Result<Found> {
        let free = |state: &State| free_places(state, request.max);
        let mut places = Vec::new();
        let loaded = match request.lease {
            None => {
                let loaded = self.lock(session, freshness).await?;
                places = free(&loaded.state);
                loaded
            }
            Some(duration) => {
                let mut plan = |state: &State| {
                    places = free(state);
                    let until = now() + duration.as_millis() as i64;
                    let lease = Lease { generation: state.progress.generation, places: places.clone(), until };
                    Ok((!places.is_empty()).then(|| Change::leasing(lease)))
                };
                self.change(session, &mut plan).await?
            }
        };
        Ok(blocking_if_large(places.len(), || found(&loaded.state, &places)))
    }

    async fn with_hypothesis(&self, session: &Session, message: Value, output: Output) -> Result<String> {
        let body = self.store.hypothesis(session.key, message["round"].as_i64()).await?;
        let body = body.ok_or_else(|| self.forget(&session.id))?;
        self.compute(move |reader| {
            let text = output.write(&Document::from_bytes(&body)?, reader)?;
            Ok(embed_hypothesis(&message, output.format, text))
        })
        .await
    }
}

/// The places of at most `max` words that nobody holds, and of no more than fill a page.
fn free_places(state: &State, max: usize) -> Vec<usize> {
    let mut places = Vec::new();
    let mut bytes = 0;
    for place in state.free(now()).take(max) {
        places.push(place);
        bytes += state.settings.alphabet.spelled_bytes(&state.progress.words()[place]);
        if bytes > PAGE_BYTES {
            break;
        }
    }
    places
}

fn generation_if_over(state: &State) -> Option<u64> {
    Status::OVER.contains(&state.status()).then_some(state.progress.generation)
}

/// For a caller that gets the words at these `places`.
fn found(state: &State, places: &[usize]) -> Found {
    #[derive(Serialize)]
    struct Membership<W> {
        r#type: &'static str,
        words: W,
        #[serde(skip_serializing_if = "Option::is_none")]
        tickets: Option<Vec<String>>,
    }
    let settings = &state.settings;
    let over = generation_if_over(state);
    let mut message = match (&state.progress.next, state.status()) {
        (Next::Membership(words), Status::Waiting) if !places.is_empty() => {
            let words = Each(places.iter().map(|&place| word_json(&settings.alphabet, &words[place])));
            let ticket = |&place: &usize| state.progress.ticket(place).to_string();
            let tickets = settings.unreliable.then(|| places.iter().map(ticket).collect());
            let json = to_json(&Membership { r#type: "membership", words, tickets });
            return Found::Reply(QuestionReply::Ready { json, over });
        }
        (Next::Stopped(reason), Status::Stopped) => {
            let json = merged([json!({"type": "stopped", "reason": reason}), findings(state)]).to_string();
            return Found::Reply(QuestionReply::Ready { json, over });
        }
        (Next::Equivalence, Status::Waiting) => json!({"type": "equivalence"}),
        (Next::Done(guarantee), Status::Done) => {
            merged([json!({"type": "done", "guarantee": guarantee}), findings(state)])
        }
        _ => return Found::Nothing { next_expiry: state.next_expiry() },
    };
    message["round"] = state.progress.round().into();
    if let Some(notice) = notice(state, settings) {
        message["notice"] = notice.into();
    }
    Found::WithoutHypothesis { message, over }
}

fn findings(state: &State) -> Value {
    state.progress.summary(state.status()).findings(&state.settings.alphabet)
}

/// Tells a teacher that its last counterexample was none.
fn notice(state: &State, settings: &Settings) -> Option<String> {
    let claimed = state.progress.verdicts.last()?.counterexample.as_ref()?;
    if state.progress.checkpoint.mistaken() != Some(claimed) {
        return None;
    }
    Some(format!(
        "{} is no counterexample: the hypothesis is right to give it the {}",
        settings.alphabet.show(claimed),
        settings.kind.describe(&state.heard.known().get(claimed).unwrap_or_default())
    ))
}
