//! Hands out the open question, with long polling and leases.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::{Value, json};

use crate::clock::now;
use crate::error::{Code, Result};
use crate::io::Output;
use crate::io::json::{Each, to_json};
use crate::server::session::runtime::{Freshness, Service, Session, blocking_if_large};
use crate::server::session::state::{Change, Lease, Next, Settings, State};
use crate::server::store::PAGE_BYTES;
use crate::server::wire::{OpenQuestion, Status, Ticket, merged, message, word_json};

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
        round: u64,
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
                Found::WithoutHypothesis { message, round, over } => {
                    let json = self.with_hypothesis(&session, message, round, request.output).await?;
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

    /// For a teacher in this process, which takes no lease. It gets up to `max` words.
    pub async fn open_question(&self, id: &str, max: usize) -> Result<OpenQuestion> {
        let session = self.session(id).await?;
        let state = &self.lock(&session, Freshness::MaybeStale).await?.state;
        let places = free_places(state, max);
        Ok(match (&state.progress.next, state.status()) {
            (Next::Membership(words), Status::Waiting) if !places.is_empty() => OpenQuestion::Membership {
                words: places.iter().map(|&place| state.settings.alphabet.owned_names(&words[place])).collect(),
                tickets: tickets(state, &places).into_iter().flatten().collect(),
            },
            (Next::Equivalence, Status::Waiting) => OpenQuestion::Equivalence,
            _ => OpenQuestion::None,
        })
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

    async fn with_hypothesis(&self, session: &Session, message: Value, round: u64, output: Output) -> Result<String> {
        let model = self.hypothesis_of(session, round).await?;
        self.compute(move |reader| {
            Ok(message::with_hypothesis(&message, output.format, &output.write(&model, reader)?))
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

fn tickets(state: &State, places: &[usize]) -> Option<Vec<Ticket>> {
    state.settings.unreliable.then(|| places.iter().map(|&place| Ticket(state.progress.ticket(place))).collect())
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
        tickets: Option<Vec<Ticket>>,
    }
    let settings = &state.settings;
    let over = generation_if_over(state);
    let mut message = match (&state.progress.next, state.status()) {
        (Next::Membership(words), Status::Waiting) if !places.is_empty() => {
            let words = Each(places.iter().map(|&place| word_json(&settings.alphabet, &words[place])));
            let json = to_json(&Membership { r#type: "membership", words, tickets: tickets(state, places) });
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
    let round = state.progress.round();
    message["round"] = round.into();
    if let Some(notice) = notice(state, settings) {
        message["notice"] = notice.into();
    }
    Found::WithoutHypothesis { message, round, over }
}

fn findings(state: &State) -> Value {
    json!(state.progress.summary(state.status()).findings(&state.settings.alphabet))
}

/// Tells a teacher that its last counterexample was none.
fn notice(state: &State, settings: &Settings) -> Option<String> {
    let claimed = state.progress.verdicts.last()?.counterexample.as_ref()?;
    if state.progress.checkpoint.snapshot.mistaken.as_ref() != Some(claimed) {
        return None;
    }
    Some(format!(
        "{} is no counterexample: the hypothesis is right to give it the {}",
        settings.alphabet.show(claimed),
        settings.kind.describe(&state.observations.best_answer(claimed)?)
    ))
}
