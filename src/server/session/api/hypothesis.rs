//! Shows a session's hypotheses, and the tables behind them.

use super::automata::answer_words;
use super::reply::RequestBody;
use super::result::{draft, no_hypothesis, spelled};
use crate::catalog::{Document, Model};
use crate::error::{Code, Error, Result};
use crate::io::Output;
use crate::io::json::message::{self, Window};
use crate::learn::Basis;
use crate::server::session::runtime::{Freshness, Service, StepInput, blocking_if_large};
use crate::server::session::state::{Settings, Status, Summary, from_json};

impl Service {
    /// The hypothesis of `round`, or the latest.
    pub async fn hypothesis(&self, id: &str, round: Option<i64>, output: Output) -> Result<String> {
        let document = self.hypothesis_document(id, round).await?;
        self.compute(move |reader| output.write(&document, reader)).await
    }

    /// The answers that a hypothesis gives to some words.
    pub async fn predict(&self, id: &str, round: Option<i64>, body: impl RequestBody) -> Result<String> {
        let document = self.hypothesis_document(id, round).await?;
        self.compute(move |reader| answer_words(&Model::new(document, reader.budget)?, body.as_ref(), reader)).await
    }

    /// The table of `round`, or the present one.
    pub async fn table(&self, id: &str, round: Option<i64>, window: Window) -> Result<String> {
        let session = self.session(id).await?;
        let loaded = self.lock(&session, Freshness::MaybeStale).await?;
        let basis: Basis = match round {
            Some(round) => from_json(&self.store.basis(session.key, round).await?.ok_or_else(|| no_round(round))?)?,
            None => loaded.state.progress.checkpoint.basis(),
        };
        let Settings { kind, alphabet, .. } = &*loaded.state.settings;
        let cells = basis.prefixes.len() * basis.suffixes.len() * alphabet.len();
        blocking_if_large(cells, || {
            Ok(message::table(&basis, kind, alphabet, loaded.state.heard.known(), window, &self.limits)?.to_string())
        })
    }

    pub(super) async fn hypothesis_document(&self, id: &str, round: Option<i64>) -> Result<Document> {
        let document = self.stored_or_draft(id, round).await?;
        let head = self.store.head(id).await?.ok_or_else(|| self.forget(id))?;
        Ok(spelled(document, from_json::<Summary>(&head.summary)?.chosen.as_ref()))
    }

    /// The latest is a draft before the first round, and may be one when the session has stopped.
    async fn stored_or_draft(&self, id: &str, round: Option<i64>) -> Result<Document> {
        let session = self.session(id).await?;
        let Some(body) = self.store.hypothesis(session.key, round).await? else {
            let loaded = self.lock(&session, Freshness::MaybeStale).await?;
            if let Some(round) = round {
                return Err(no_round(round));
            }
            let input = StepInput::new(&loaded.state, None);
            drop(loaded);
            return self.compute(move |reader| draft(input, reader)?.ok_or_else(no_hypothesis)).await;
        };
        if round.is_none() && self.is_stopped(id).await? {
            return Ok(self.unfinished(&session).await?.document);
        }
        self.compute(move |_| Document::from_bytes(&body)).await
    }

    async fn is_stopped(&self, id: &str) -> Result<bool> {
        Ok(self.store.head(id).await?.is_some_and(|head| head.status == Status::Stopped.name()))
    }
}

fn no_round(round: i64) -> Error {
    Code::NoHypothesis.because(format!("there is no hypothesis of round {round}"))
}
