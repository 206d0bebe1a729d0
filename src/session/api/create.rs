//! Creates a session.

use std::sync::Arc;
use std::time::Duration;

use super::reply::{Created, RequestBody};
use crate::catalog::{Fact, Model};
use crate::error::{Code, Result};
use crate::format::json::message::{self, KIND_FIELDS};
use crate::format::json::{self, Fields, Json, OwnedFields, Parsed, invalid, read_facts, to_json};
use crate::format::{Reader, decode};
use crate::learner::{Algorithm, Equivalence};
use crate::session::runtime::{Service, blocking_if_large};
use crate::session::state::{
    Change, Facts, LimitsPatch, Progress, SessionLimits, Settings, Status, new_facts, read_equivalence,
};
use crate::store::new_id;
use crate::word::Word;

const LONGEST_NAME: usize = 10_000;

/// What a request asks for.
struct NewSession {
    settings: Settings,
    limits: SessionLimits,
    observations: Vec<Fact>,
}

impl Service {
    pub async fn create(self: &Arc<Self>, body: impl RequestBody) -> Result<Created> {
        let (automaton, fields) = self.compute(move |reader| split(body.as_ref(), reader)).await?;
        let registered = match &automaton {
            Some(id) => Some(self.registered(id).await.map_err(|error| error.at("automaton"))?),
            None => None,
        };
        let (target_key, target) = registered.unzip();
        let new = self.compute(move |reader| NewSession::read(&fields, automaton, target.as_ref(), reader)).await?;
        let service = self.clone();
        self.to_completion(async move {
            let NewSession { settings, limits, observations } = new;
            let id = new_id();
            let config = to_json(&settings.config());
            let facts = observations.len();
            let mut change = Change { progress: Some(Progress::new(limits)), ..Change::adding(observations) };
            let first = blocking_if_large(facts, || change.prepare(Status::Running));
            let key = service.store.create_session(&id, target_key, &config, &first).await?;
            tracing::info!(session = id, semiring = settings.kind.name(), "created");
            service.remember(id.clone(), key, target_key, settings);
            let json = service.read(&id, Duration::ZERO, None).await?;
            service.adopt(&id).await?;
            Ok(Created { id, json })
        })
        .await
    }
}

/// The id of the registered teacher, and all the fields. The others cannot be read until that teacher is at hand.
fn split(body: &[u8], reader: Reader) -> Result<(Option<String>, OwnedFields)> {
    let others = ["alphabet", "algorithm", "equivalence", "examples", "limits", "observations", "name"];
    let known = [&["automaton"], &KIND_FIELDS[..], &others].concat();
    json::parse(&decode(body)?, reader, |json| {
        let fields = json.fields(&known)?;
        Ok((fields.optional("automaton", Json::owned)?, fields.into_owned()))
    })
}

impl NewSession {
    fn read(fields: &OwnedFields, automaton: Option<String>, target: Option<&Model>, reader: Reader) -> Result<Self> {
        let mut new = fields.read(reader, |fields| Self::from_fields(fields, automaton, target))?;
        new.settings.dialogue(new.limits).map_err(|error| error.at("equivalence"))?;
        new.check_observations(target, reader)?;
        Ok(new)
    }

    fn from_fields(fields: &Fields, automaton: Option<String>, target: Option<&Model>) -> Parsed<Self> {
        let (kind, alphabet) = message::read_subject(fields, target)?;
        let algorithm = fields.optional("algorithm", Json::variant)?.unwrap_or(Algorithm::Fast);
        let name = fields.optional("name", read_name)?;
        let equivalence = fields.optional("equivalence", |json| read_equivalence(json, Equivalence::Teacher))?;
        let equivalence = equivalence.unwrap_or(Equivalence::Teacher);
        let limits = fields.optional("limits", LimitsPatch::read)?.unwrap_or_default();
        let limits = limits.apply_to(SessionLimits::default_for(&kind, algorithm));
        let observations = fields.optional("observations", |json| read_facts(json, &kind, &alphabet))?;
        let mut settings = Settings { name, automaton, kind, alphabet, algorithm, equivalence, examples: Vec::new() };
        fields.optional("examples", |json| settings.add_examples(json))?;
        Ok(Self { settings, limits, observations: observations.unwrap_or_default() })
    }

    /// Drops the repeats. They must agree with each other, and with a registered `target`.
    fn check_observations(&mut self, target: Option<&Model>, reader: Reader) -> Result<()> {
        let Self { settings, observations, .. } = self;
        *observations =
            new_facts(&Facts::default(), observations, settings).map_err(|error| error.at("observations"))?;
        let Some(target) = target else { return Ok(()) };
        let words: Vec<Word> = observations.iter().map(|(word, _)| word.clone()).collect();
        let answers = target.oracle(*reader.limits)(&words, reader.budget)?;
        for ((word, given), actual) in observations.iter_mut().zip(answers) {
            if !settings.kind.same(given, &actual) {
                return Err(Code::ConflictingAnswer.because(format!(
                    "observations: the automaton gives {} the {} {actual}, and not {given}",
                    settings.alphabet.show(word),
                    settings.kind.answer_noun()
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
