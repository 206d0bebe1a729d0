//! Shows a session's hypotheses, and the tables behind them.

use super::reply::RequestBody;
use super::result::{draft, no_hypothesis, spelled};
use crate::error::{Code, Error, Result};
use crate::io::Output;
use crate::learn::Basis;
use crate::model::Model;
use crate::named::Named;
use crate::server::session::runtime::{CachedHypothesis, Service, Session, StepInput, blocking_if_large};
use crate::server::session::state::{State, Summary, from_json};
use crate::server::wire::{Status, Window, message, seal_frames, table_json};

impl Service {
    /// The hypothesis of `round`, or the latest.
    pub async fn hypothesis(&self, id: &str, round: Option<i64>, output: Output) -> Result<String> {
        let model = self.hypothesis_model(id, round).await?;
        self.compute(move |reader| output.write(&model, reader)).await
    }

    /// The answers that a hypothesis gives to some words.
    pub async fn predict(&self, id: &str, round: Option<i64>, body: impl RequestBody) -> Result<String> {
        let model = self.hypothesis_model(id, round).await?;
        self.compute(move |reader| Ok(message::answer_words(&model, body.as_ref(), reader)?.to_string())).await
    }

    /// Checks and seals some frames with the result of a fit.
    pub async fn seal(&self, id: &str, body: impl RequestBody) -> Result<String> {
        let model = self.hypothesis_model(id, None).await?;
        self.compute(move |reader| Ok(seal_frames(&model, body.as_ref(), reader)?.to_string())).await
    }

    /// The table of `round`, or the present one.
    pub async fn table(&self, id: &str, round: Option<i64>, window: Window) -> Result<String> {
        let session = self.session(id).await?;
        let State { settings, observations, progress, .. } = &self.lock_observations(&session).await?.state;
        let basis: Basis = match round {
            Some(round) => from_json(&self.store.basis(session.key, round).await?.ok_or_else(|| no_round(round))?)?,
            None => progress.checkpoint.snapshot.basis(),
        };
        let cells = basis.prefixes.len() * basis.suffixes.len() * settings.alphabet.len();
        blocking_if_large(cells, || {
            Ok(table_json(&basis, &settings.alphabet, observations, window, &self.limits)?.to_string())
        })
    }

    /// It is built once for each version of the session.
    pub(super) async fn hypothesis_model(&self, id: &str, round: Option<i64>) -> Result<Model> {
        let session = self.session(id).await?;
        let request = (self.store.version(session.key).await?, round);
        let head = self.store.head(id).await?.ok_or_else(|| self.forget(id))?;
        if let Some(cached) = self.hypotheses.get(&session.key).filter(|cached| cached.request == request) {
            return Ok(cached.model);
        }
        let model = self.stored_or_draft(&session, round, head.status == Status::Stopped.name()).await?;
        let model = spelled(model, from_json::<Summary>(&head.summary)?.chosen.as_ref());
        self.hypotheses.remove(&session.key);
        self.hypotheses.insert(session.key, CachedHypothesis { request, model: model.clone() });
        Ok(model)
    }

    /// The latest is a draft before the first round, and may be one when the session has stopped.
    async fn stored_or_draft(&self, session: &Session, round: Option<i64>, is_stopped: bool) -> Result<Model> {
        if session.is_fit() && round.is_none() {
            return self.fitted(session).await;
        }
        match (self.store.hypothesis(session.key, round).await?, round) {
            (Some(_), None) if is_stopped => Ok(self.unfinished(session).await?.model),
            (Some(body), _) => self.stored_model(body).await,
            (None, Some(round)) => Err(no_round(round)),
            (None, None) => {
                let input = StepInput::new(&self.lock_observations(session).await?.state, None);
                self.compute(move |reader| draft(input, reader)?.ok_or_else(no_hypothesis)).await
            }
        }
    }
}

fn no_round(round: i64) -> Error {
    Code::NoHypothesis.because(format!("there is no hypothesis of round {round}"))
}
