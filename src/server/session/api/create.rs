//! Creates a session.

use std::sync::Arc;
use std::time::Duration;

use super::read::view;
use super::reply::{Created, RequestBody, check_repeat};
use crate::catalog::{Asking, Model};
use crate::error::{Code, Result};
use crate::io::json::message::{self, KIND_FIELDS};
use crate::io::json::{self, Fields, Json, OwnedFields, Parsed, invalid, read_askings, to_json};
use crate::io::{Reader, decode};
use crate::learn::{Algorithm, Equivalence};
use crate::model::word::Word;
use crate::server::clock::now;
use crate::server::session::runtime::{Service, blocking_if_large};
use crate::server::session::state::{
    Change, Entry, LimitsPatch, Progress, SessionLimits, Settings, State, Status, news, read_equivalence,
};
use crate::server::store::{Head, NewRow, Receipt, new_id};

const LONGEST_NAME: usize = 10_000;

/// What a request asks for.
struct NewSession {
    settings: Settings,
    limits: SessionLimits,
    observations: Vec<Asking>,
    /// The first, once the observations have been checked.
    entry: Entry,
}

/// A request whose fields cannot all be read until the automata that it names are at hand.
struct Request {
    automaton: Option<String>,
    reference: Option<String>,
    fields: OwnedFields,
}

impl Service {
    pub async fn create(self: &Arc<Self>, body: impl RequestBody, receipt: Option<Receipt>) -> Result<Created> {
        if let Some(created) = self.created_before(receipt.as_ref()).await? {
            return Ok(created);
        }
        let request = self.compute(move |reader| Request::read(body.as_ref(), reader)).await?;
        let (target_key, target) = self.named("automaton", request.automaton.as_deref()).await?.unzip();
        let (_, reference) = self.named("reference", request.reference.as_deref()).await?.unzip();
        let new = self.compute(move |reader| NewSession::read(&request, target.as_ref(), reference, reader)).await?;
        self.to_completion(self.clone().store_new(new, target_key, receipt)).await
    }

    /// Once the session is stored nothing can fail, so the reply is made from what was written.
    async fn store_new(
        self: Arc<Self>,
        new: NewSession,
        automaton: Option<i64>,
        receipt: Option<Receipt>,
    ) -> Result<Created> {
        let NewSession { settings, limits, entry, .. } = new;
        let id = new_id();
        let created = now();
        let config = to_json(&settings.config());
        let facts = entry.len();
        let progress = Progress::new(limits);
        let summary = progress.listing(Status::Running).summary;
        let mut change = Change { progress: Some(progress), entry, ..Change::default() };
        let first = blocking_if_large(facts, || change.prepare(Status::Running));
        let updated = first.listing.as_ref().map_or(created, |listing| listing.time);
        let row = NewRow { id: &id, automaton, config: &config, created, receipt: receipt.as_ref() };
        let Some(key) = self.store.create_session(row, &first).await? else {
            let twin = self.created_before(receipt.as_ref()).await?;
            return twin.ok_or_else(|| Code::NotFound.because("automaton: it has been deleted"));
        };
        tracing::info!(session = id, semiring = settings.kind.name(), "created");
        let status = Status::Running.name().into();
        let head = Head { key, id, automaton, status, revision: 1, created, updated, summary, config };
        self.begin(&head, settings, change).await;
        Ok(Created { json: view(&head)?.to_string(), id: head.id })
    }

    async fn created_before(&self, receipt: Option<&Receipt>) -> Result<Option<Created>> {
        let Some(receipt) = receipt else { return Ok(None) };
        let Some((id, digest)) = self.store.session_made_by(&receipt.key).await? else { return Ok(None) };
        check_repeat(receipt, &digest)?;
        Ok(Some(Created { json: self.read(&id, Duration::ZERO, None).await?, id }))
    }

    /// The registered automaton that a `field` names, and its key in the store.
    async fn named(&self, field: &str, id: Option<&str>) -> Result<Option<(i64, Model)>> {
        let Some(id) = id else { return Ok(None) };
        self.registered(id).await.map(Some).map_err(|error| error.at(field))
    }
}

impl Request {
    fn read(body: &[u8], reader: Reader) -> Result<Self> {
        let others =
            ["alphabet", "algorithm", "equivalence", "examples", "limits", "observations", "name", "unreliable"];
        let known = [&["automaton", "reference"], &KIND_FIELDS[..], &others].concat();
        json::parse(&decode(body)?, reader, |json| {
            let fields = json.fields(&known)?;
            let automaton = fields.optional("automaton", Json::owned)?;
            let reference = fields.optional("reference", Json::owned)?;
            Ok(Self { automaton, reference, fields: fields.into_owned() })
        })
    }
}

impl NewSession {
    fn read(request: &Request, target: Option<&Model>, reference: Option<Model>, reader: Reader) -> Result<Self> {
        let mut new = request.fields.read(reader, |fields| Self::from_fields(fields, request, target))?;
        let Settings { kind, alphabet, .. } = &new.settings;
        new.check_options()?;
        if let Some(reference) = reference {
            let reference =
                reference.as_reference(kind, alphabet, reader.budget).map_err(|error| error.at("reference"))?;
            new.entry.reference = Some(reference.document(reader.budget)?.to_bytes().into());
        }
        new.check_observations(target, reader)?;
        Ok(new)
    }

    fn from_fields(fields: &Fields, request: &Request, target: Option<&Model>) -> Parsed<Self> {
        let (kind, alphabet) = message::read_subject(fields, target)?;
        let algorithm = fields.optional("algorithm", Json::variant)?.unwrap_or(Algorithm::Fast);
        let name = fields.optional("name", read_name)?;
        let equivalence = fields.optional("equivalence", |json| read_equivalence(json, Equivalence::Teacher))?;
        let equivalence = equivalence.unwrap_or(Equivalence::Teacher);
        let limits = fields.optional("limits", LimitsPatch::read)?.unwrap_or_default();
        let limits = limits.apply_to(SessionLimits::default_for(&kind, algorithm));
        let observations = fields.optional("observations", |json| read_askings(json, &kind, &alphabet))?;
        let mut settings = Settings {
            name,
            automaton: request.automaton.clone(),
            kind,
            alphabet,
            algorithm,
            equivalence,
            examples: Vec::new(),
            reference: request.reference.clone(),
            unreliable: false,
        };
        fields.optional("unreliable", |json| settings.set_unreliable(json))?;
        fields.optional("examples", |json| settings.add_examples(json))?;
        Ok(Self { settings, limits, observations: observations.unwrap_or_default(), entry: Entry::default() })
    }

    /// Fails, and names the field, if the kind of model cannot support the algorithm or the equivalence mode.
    fn check_options(&self) -> Result<()> {
        let with_teacher = Settings { equivalence: Equivalence::Teacher, ..self.settings.clone() };
        with_teacher.dialogue(self.limits).map_err(|error| error.at("algorithm"))?;
        self.settings.dialogue(self.limits).map(drop).map_err(|error| error.at("equivalence"))
    }

    /// Drops the repeats. They must agree with each other, and with a registered `target`.
    fn check_observations(&mut self, target: Option<&Model>, reader: Reader) -> Result<()> {
        let Self { settings, limits, entry, .. } = self;
        let empty = State::new(settings.clone().into(), Progress::new(*limits));
        let new = news(&empty, &self.observations).map_err(|error| error.at("observations"))?;
        entry.facts = new.facts;
        entry.askings = new.askings;
        let Some(target) = target else { return Ok(()) };
        if !entry.askings.is_empty() {
            return Err(Code::InvalidRequest.because("observations: a registered automaton can answer every word"));
        }
        let observations = &mut entry.facts;
        let words: Vec<Word> = observations.iter().map(|(word, _)| word.clone()).collect();
        let answers = target.oracle(*reader.limits)(&words, reader.budget)?;
        for ((word, given), actual) in observations.iter_mut().zip(answers) {
            if !settings.kind.same(given, &actual) {
                return Err(Code::ConflictingAnswer.because(format!(
                    "observations: the automaton gives {} the {}, and not the {}",
                    settings.alphabet.show(word),
                    settings.kind.describe(&actual),
                    settings.kind.describe(given)
                )));
            }
            *given = actual;
        }
        Ok(())
    }
}

fn read_name(json: Json) -> Parsed<String> {
    let name = json.owned()?;
    if name.chars().count() > LONGEST_NAME {
        return invalid(format!("a name has at most {LONGEST_NAME} characters"));
    }
    Ok(name)
}
