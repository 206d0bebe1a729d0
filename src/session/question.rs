//! Hands out the open question, with long polling and leases.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::{Value, json};

use super::Service;
use super::live::Live;
use super::record::{Entry, Lease, Status};
use super::state::{Change, State};
use crate::catalog::{Document, Next};
use crate::format::Format;
use crate::format::values::{Each, spelt, to_json};
use crate::store::now;
use crate::{Alphabet, Code, Result};

/// How a caller wants its question.
#[derive(Clone, Copy)]
pub(crate) struct Take {
    pub wait: Duration,
    pub max: usize,
    pub lease: Option<Duration>,
    /// Of a hypothesis. One that is not JSON is sent as a string.
    pub format: Format,
}

pub(crate) enum Asked {
    Working,
    Open(String),
    /// The session is done or stopped, in this generation.
    Over(String, u64),
}

impl Asked {
    pub fn into_json(self) -> String {
        match self {
            Self::Working => r#"{"type":"working"}"#.into(),
            Self::Open(json) | Self::Over(json, _) => json,
        }
    }
}

enum Found {
    /// There is nothing to take before this time, unless the session changes.
    Nothing(Option<i64>),
    Ready(Asked),
    /// A message that still lacks the hypothesis of its round.
    Headed(Value, Option<u64>),
}

fn found(state: &State, places: &[usize], alphabet: &Alphabet) -> Found {
    #[derive(Serialize)]
    struct Membership<W> {
        r#type: &'static str,
        words: W,
    }
    let progress = &state.progress;
    let (mut message, over) = match (&progress.next, state.status()) {
        (Next::Membership(words), Status::Waiting) if !places.is_empty() => {
            let words = Each(places.iter().map(|&place| spelt(alphabet, &words[place])));
            return Found::Ready(Asked::Open(to_json(&Membership { r#type: "membership", words })));
        }
        (Next::Stopped(reason), _) => {
            return Found::Ready(Asked::Over(
                json!({"type": "stopped", "reason": reason}).to_string(),
                progress.generation,
            ));
        }
        (Next::Equivalence, Status::Waiting) => (json!({"type": "equivalence"}), None),
        (Next::Done(guarantee), Status::Done) => {
            (json!({"type": "done", "guarantee": guarantee}), Some(progress.generation))
        }
        _ => return Found::Nothing(state.next_expiry()),
    };
    message["round"] = progress.round().into();
    let claimed = progress.verdicts.last().and_then(|verdict| verdict.counterexample.as_ref());
    if let Some(word) = progress.checkpoint.mistaken().filter(|word| claimed == Some(word)) {
        let weight = crate::error::quote(state.ledger.get(word).map_or("", AsRef::as_ref));
        let word = alphabet.show(word);
        message["notice"] =
            format!("{word} is no counterexample: the hypothesis is right to give it the weight {weight}").into();
    }
    Found::Headed(message, over)
}

impl Service {
    /// With `behind` false, memory is known to be current, as it is just after an answer.
    pub async fn question(self: &Arc<Self>, id: &str, take: Take, mut behind: bool) -> Result<Asked> {
        let (live, start) = (self.live(id).await?, Instant::now());
        let mut watcher = live.watch();
        loop {
            let expiry = match self.find(&live, take, behind).await? {
                Found::Nothing(expiry) => expiry,
                Found::Ready(asked) => return Ok(asked),
                Found::Headed(message, over) => {
                    let json = self.with_hypothesis(&live, message, take.format).await?;
                    return Ok(if let Some(generation) = over {
                        Asked::Over(json, generation)
                    } else {
                        Asked::Open(json)
                    });
                }
            };
            let left = take.wait.saturating_sub(start.elapsed());
            if left.is_zero() || self.closing.is_cancelled() {
                return Ok(Asked::Working);
            }
            let until_free = expiry.map_or(left, |expiry| Duration::from_millis((expiry - now()).max(1) as u64));
            behind = watcher.wait(left.min(until_free)).await;
        }
    }

    async fn find(self: &Arc<Self>, live: &Arc<Live>, take: Take, behind: bool) -> Result<Found> {
        let mut places = Vec::new();
        let free = |state: &State| state.free(now()).take(take.max).collect::<Vec<_>>();
        let state = match take.lease {
            None => self.state(live, behind).await.inspect(|state| places = free(state))?,
            Some(lease) => {
                let plan = |state: &State| {
                    places = free(state);
                    let until = now() + lease.as_millis() as i64;
                    let lease = Some(Lease { generation: state.progress.generation, places: places.clone(), until });
                    Ok((!places.is_empty())
                        .then(|| Change { entry: Entry { lease, ..Entry::default() }, ..Change::default() }))
                };
                self.change(live, plan).await?
            }
        };
        Ok(super::bulk(places.len(), || found(&state, &places, &live.setting.alphabet)))
    }

    async fn with_hypothesis(&self, live: &Live, message: Value, format: Format) -> Result<String> {
        let body =
            self.store.hypothesis(live.key, message["round"].as_i64()).await?.ok_or_else(|| self.forget(&live.id))?;
        let embedded = move |text| if format.is_json() { text } else { to_json(&text) };
        let hypothesis = self.compute(move |_| format.write(&Document::from_bytes(&body)?).map(embedded)).await?;
        let head = message.to_string();
        let head = head.strip_suffix('}').ok_or_else(|| Code::Internal.because("a message is no object"))?;
        Ok(format!(r#"{head},"hypothesis":{hypothesis}}}"#))
    }

    /// Waits until the session is over, if it was not `over`; or else until it has moved on from there.
    pub async fn turned(&self, id: &str, over: Option<u64>) -> Result<()> {
        let live = self.live(id).await?;
        let (mut watcher, mut behind) = (live.watch(), false);
        while !self.closing.is_cancelled() {
            let ending = |state: &State| {
                matches!(state.status(), Status::Done | Status::Stopped).then_some(state.progress.generation)
            };
            match self.state(&live, behind).await.map(|state| ending(&state)) {
                Ok(now) if now != over => break,
                Err(error) if error.code != Code::Unavailable => return Err(error),
                _ => {}
            }
            behind = watcher.wait(Duration::MAX).await;
        }
        Ok(())
    }
}
