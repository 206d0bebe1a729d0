//! Creates a session.

use std::sync::Arc;
use std::time::Duration;

use super::head_start::take_head_start;
use super::read::view;
use super::reply::{RequestBody, check_repeat};
use crate::budget::Budget;
use crate::clock::now;
use crate::error::{Code, Result};
use crate::io::json::{Json, parse, to_json};
use crate::io::{Reader, decode};
use crate::model::word::Word;
use crate::model::{Model, ModelKind};
use crate::named::Named;
use crate::server::session::runtime::{Service, blocking_if_large};
use crate::server::session::state::{
    Change, Entry, Progress, Settings, State, from_json, model_to_bytes, news, sample_from_bytes,
};
use crate::server::store::{Head, Listing, NewRow, Receipt, new_id};
use crate::server::wire::{
    FitModel, NewFit, NewSession, SampleView, SessionLimits, SessionView, Status, UnreadSession,
};

enum SessionRequest {
    Learn(UnreadSession),
    Fit(NewFit),
}

/// A request that has been checked.
struct CheckedSession {
    settings: Settings,
    limits: SessionLimits,
    first: Entry,
}

impl Service {
    pub async fn create(self: &Arc<Self>, body: impl RequestBody, receipt: Option<Receipt>) -> Result<SessionView> {
        if let Some(created) = self.created_before(receipt.as_ref()).await? {
            return Ok(created);
        }
        let read = |json: Json| match NewFit::read(json)? {
            Some(fit) => Ok(SessionRequest::Fit(fit)),
            None => UnreadSession::read(json).map(SessionRequest::Learn),
        };
        let unread = match self.compute(move |reader| parse(&decode(body.as_ref())?, reader, read)).await? {
            SessionRequest::Fit(fit) => return self.open_fit(fit, receipt).await,
            SessionRequest::Learn(unread) => unread,
        };
        let (_, target) = self.named("automaton", unread.automaton.as_deref()).await?.unzip();
        let sample: Option<SampleView> = self.head_start(unread.sample.as_deref()).await?.map(|(view, _)| view);
        let request = self.compute(move |reader| unread.finish(target.as_ref(), sample.as_ref(), reader)).await?;
        self.open_session(request, receipt).await
    }

    pub async fn open_session(self: &Arc<Self>, request: NewSession, receipt: Option<Receipt>) -> Result<SessionView> {
        let (target_key, target) = self.named("automaton", request.automaton.as_deref()).await?.unzip();
        let (_, reference) = self.named("reference", request.reference.as_deref()).await?.unzip();
        let sample = self.head_start(request.sample.as_deref()).await?.map(|(_, body)| body);
        let checked = self.compute(move |reader| check(request, target, reference, sample, reader)).await?;
        self.to_completion(self.clone().store_new(checked, target_key, receipt)).await
    }

    pub async fn open_fit(self: &Arc<Self>, request: NewFit, receipt: Option<Receipt>) -> Result<SessionView> {
        let (_, sample) = self.stored_sample(&request.sample).await.map_err(|error| error.at("sample"))?;
        let sample: Arc<[u8]> = sample.into();
        let first = Entry { sample: Some(sample.clone()), ..Entry::default() };
        let patch = request.limits;
        let settings =
            self.compute(move |reader| Settings::of_fit(&request, &sample_from_bytes(&sample)?, reader.limits)).await?;
        let limits = patch.apply_to(SessionLimits::default_for(&settings.kind, settings.algorithm));
        self.to_completion(self.clone().store_new(CheckedSession { settings, limits, first }, None, receipt)).await
    }

    /// Once the session is stored nothing can fail, so the reply is made from what was written.
    async fn store_new(
        self: Arc<Self>,
        new: CheckedSession,
        automaton: Option<i64>,
        receipt: Option<Receipt>,
    ) -> Result<SessionView> {
        let CheckedSession { settings, limits, first } = new;
        let id = new_id();
        let created = now();
        let config = to_json(&settings.config());
        let facts = first.len();
        let mut change = Change { progress: Some(Progress::new(limits)), entry: first, ..Change::default() };
        let commit = blocking_if_large(facts, || change.prepare(Status::Running, &settings.kind));
        let row = NewRow { id: &id, automaton, config: &config, created, receipt: receipt.as_ref() };
        let Some(key) = self.store.create_session(row, &commit).await? else {
            let twin = self.created_before(receipt.as_ref()).await?;
            return twin.ok_or_else(|| Code::NotFound.because("automaton: it has been deleted"));
        };
        tracing::info!(session = id, semiring = settings.kind.name(), "created");
        let Listing { status, summary, time } = commit.listing.expect("a change of the progress has a listing");
        let head =
            Head { key, id, automaton, status: status.into(), revision: 1, created, updated: time, summary, config };
        self.begin(&head, settings, change).await;
        view(&head)
    }

    async fn created_before(&self, receipt: Option<&Receipt>) -> Result<Option<SessionView>> {
        let Some(receipt) = receipt else { return Ok(None) };
        let Some((id, digest)) = self.store.session_made_by(&receipt.key).await? else { return Ok(None) };
        check_repeat(receipt, &digest)?;
        self.read(&id, Duration::ZERO, None).await.map(Some)
    }

    /// The sample with this `id`, and its stored words.
    async fn head_start(&self, id: Option<&str>) -> Result<Option<(SampleView, Vec<u8>)>> {
        let Some(id) = id else { return Ok(None) };
        let (summary, body) = self.stored_sample(id).await.map_err(|error| error.at("sample"))?;
        let view: SampleView = from_json(&summary)?;
        if view.model == FitModel::Checksum {
            let detail = "frames have no answers, so they are no head start for a teacher; give \"fit\": true";
            return Err(Code::InvalidRequest.because(detail));
        }
        Ok(Some((view, body)))
    }

    /// The registered automaton that a `field` names, and its key in the store.
    async fn named(&self, field: &str, id: Option<&str>) -> Result<Option<(i64, Model)>> {
        let Some(id) = id else { return Ok(None) };
        self.registered(id).await.map(Some).map_err(|error| error.at(field))
    }
}

fn check(
    mut request: NewSession,
    target: Option<Model>,
    mut reference: Option<Model>,
    sample: Option<Vec<u8>>,
    reader: Reader,
) -> Result<CheckedSession> {
    if let Some(sample) = sample {
        let sample = sample_from_bytes(&sample)?.words()?.unpack()?;
        reference = reference.or(take_head_start(&mut request, &sample, reader).map_err(|error| error.at("sample"))?);
    }
    let settings = Settings::new(&request, reader.limits)?;
    let limits = request.patch.limits.apply_to(SessionLimits::default_for(&settings.kind, settings.algorithm));
    settings.check(limits)?;
    let reference = reference.map(|model| as_reference(&model, &settings, reader.budget));
    let reference = reference.transpose().map_err(|error| error.at("reference"))?;
    let empty = State::new(settings.clone().into(), Progress::new(limits));
    let mut first = news(&empty, &request.observations).map_err(|error| error.at("observations"))?;
    if let Some(target) = target {
        hold_against(&target, &settings.kind, &mut first, reader)?;
    }
    first.reference = reference.map(|model| model_to_bytes(&model).into());
    Ok(CheckedSession { settings, limits, first })
}

/// What of `model` can steer a session with these settings.
fn as_reference(model: &Model, Settings { kind, alphabet, .. }: &Settings, budget: Budget) -> Result<Model> {
    if kind.is_auto() {
        let own = model.kind.name();
        let detail = format!("give the semiring or the model, such as its own, {own}; \"auto\" takes no reference");
        return Err(Code::InvalidRequest.because(detail));
    }
    if !model.kind.has_answers_like(kind) {
        let [own, wanted] = [&model.kind, kind].map(|kind| kind.model().name());
        return Err(Code::InvalidRequest.because(format!("its model is {own}, and the session's is {wanted}")));
    }
    model.alphabet().shared_with(alphabet)?;
    model.over(if kind.machine().is_some() { &model.kind } else { kind }, model.alphabet(), budget)
}

/// The `observed` facts must agree with `target`, whose own answers then take their places.
fn hold_against(target: &Model, kind: &ModelKind, observed: &mut Entry, reader: Reader) -> Result<()> {
    if !observed.replies.is_empty() {
        return Err(Code::InvalidRequest.because("observations: a registered automaton can answer every word"));
    }
    let words: Vec<Word> = observed.facts.iter().map(|(word, _)| word.clone()).collect();
    let answers = target.oracle_within(*reader.limits)(&words, reader.budget)?;
    for ((word, given), actual) in observed.facts.iter_mut().zip(answers) {
        if !kind.same(given, &actual) {
            return Err(Code::ConflictingAnswer.because(format!(
                "observations: the automaton gives {} the {}, and not the {}",
                target.alphabet().show(word),
                kind.describe(&actual),
                kind.describe(given)
            )));
        }
        *given = actual;
    }
    Ok(())
}
