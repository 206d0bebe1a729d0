//! Creates, lists, changes and deletes sessions.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::config::{Config, FIELDS, NewBounds};
use super::events::event;
use super::record::{Progress, Status, Summary, from_json};
use super::state::{Change, State};
use super::{Page, Service, not_found};
use crate::catalog::{Model, Next};
use crate::format::json::{self, Json};
use crate::format::values::{self, Semiring, to_json};
use crate::format::{Reader, decode};
use crate::store::{self, Commit, Head};
use crate::{Code, Result};

fn view(head: &Head) -> Result<Value> {
    let (config, summary): (Config, Summary) = (from_json(&head.config)?, from_json(&head.summary)?);
    Ok(json!({
        "id": head.id,
        "name": config.name,
        "status": head.status,
        "automaton": config.automaton,
        "semiring": Semiring(&config.semiring),
        "tolerance": config.semiring.tolerance,
        "alphabet": config.alphabet,
        "algorithm": config.algorithm,
        "equivalence": config.equivalence,
        "limits": summary.limits,
        "guarantee": summary.guarantee,
        "reason": summary.reason,
        "stats": summary.stats,
        "seconds": summary.seconds,
        "revision": head.revision,
        "created": head.created / 1000,
        "updated": head.updated / 1000,
    }))
}

/// A new session's settings, and its first version.
fn first_version(text: &str, target: Option<Model>, reader: Reader) -> Result<(Config, Change)> {
    let (config, setting, bounds, facts) = json::parse(text, reader, |json| {
        let fields = json.fields(&FIELDS)?;
        let (kind, alphabet) = match &target {
            Some(model) => {
                fields.without(&["semiring", "alphabet"], "\"automaton\", which has its own")?;
                (values::with_tolerance(model.kind.clone(), &fields)?, model.alphabet().clone())
            }
            None if fields.has("semiring") => (values::kind(&fields)?, fields.required("alphabet", values::alphabet)?),
            None => return json::invalid("give \"automaton\", or \"semiring\" and \"alphabet\""),
        };
        let config = Config::read(&fields, &kind, &alphabet)?;
        let setting = config.setting()?;
        let bounds = fields.optional("limits", NewBounds::read)?.unwrap_or_default().over(setting.default_bounds());
        let facts = fields.optional("observations", |json| values::facts(json, &kind, &alphabet))?;
        Ok((config, setting, bounds, facts.unwrap_or_default()))
    })?;
    setting
        .kind
        .dialogue(setting.alphabet.clone(), setting.options(bounds))
        .map_err(|error| error.at("equivalence"))?;
    let mut facts =
        State::new(Progress::new(bounds)).unknown(&facts, &setting).map_err(|error| error.at("observations"))?;
    if let Some(target) = target {
        let words: Vec<_> = facts.iter().map(|(word, _)| word.clone()).collect();
        for ((word, given), actual) in facts.iter_mut().zip(target.oracle(*reader.limits)(&words, reader.budget)?) {
            if !setting.kind.same(given, &actual) {
                let word = setting.alphabet.show(word);
                return Err(Code::ConflictingAnswer.because(format!(
                    "observations: the automaton gives {word} the weight {actual}, and not {given}"
                )));
            }
            *given = actual;
        }
    }
    Ok((config, Change { progress: Some(Progress::new(bounds)), ..Change::adding(facts) }))
}

impl Service {
    /// Gives the id, and the session.
    pub async fn create(self: &Arc<Self>, body: impl AsRef<[u8]> + Send + 'static) -> Result<(String, String)> {
        let named = self.compute(move |reader| {
            let text = decode(body.as_ref())?.into_owned();
            Ok((json::parse(&text, reader, |json| json.fields(&FIELDS)?.optional("automaton", Json::owned))?, text))
        });
        let (automaton, text) = named.await?;
        let (key, target) = match automaton {
            Some(id) => Some(self.registered(&id).await.map_err(|error| error.at("automaton"))?).unzip(),
            None => (None, None),
        };
        let (config, mut change) = self.compute(move |reader| first_version(&text, target, reader)).await?;
        let (service, id) = (self.clone(), store::new_id());
        self.shielded(async move {
            let (entry, commit) = super::bulk(change.entry.facts.len(), || change.seal(Status::Running));
            service.store.create_session(&id, key, &to_json(&config), &Commit { entry: &entry, ..commit }).await?;
            tracing::info!(session = id, semiring = config.semiring.name, "created");
            let session = service.session(&id, Duration::ZERO, None).await?;
            service.adopt(&id).await.map(|()| (id, session))
        })
        .await
    }

    /// Waits until it is not running; or, given a revision, until it has one `after` that.
    pub async fn session(&self, id: &str, wait: Duration, after: Option<i64>) -> Result<String> {
        let (live, start) = (self.live(id).await?, Instant::now());
        let mut watcher = live.watch();
        loop {
            let head = self.store.head(id).await?.ok_or_else(|| self.forget(id))?;
            let left = wait.saturating_sub(start.elapsed());
            let arrived = after.map_or(head.status != Status::Running.name(), |after| head.revision > after);
            if arrived || left.is_zero() || self.closing.is_cancelled() {
                return Ok(view(&head)?.to_string());
            }
            watcher.wait(left).await;
        }
    }

    /// The newest first. An empty `status` matches all.
    pub async fn sessions(&self, page: Page, status: &str) -> Result<String> {
        let heads = self.store.heads(page.cursor.unwrap_or(i64::MAX), status, page.wanted()).await?;
        self.compute(move |_| {
            Ok(page.of(heads.iter().map(|head| Ok((head.key, view(head)?))).collect::<Result<Vec<_>>>()?))
        })
        .await
    }

    /// Sets limits. A stopped session tries again.
    pub async fn patch(self: &Arc<Self>, id: &str, body: impl AsRef<[u8]> + Send + 'static) -> Result<String> {
        let (service, live) = (self.clone(), self.live(id).await?);
        let read = |json: Json| json.fields(&["limits"])?.required("limits", NewBounds::read);
        let new = self.compute(move |reader| json::parse(&decode(body.as_ref())?, reader, read)).await?;
        let plan = move |State { progress: old, .. }: &State| {
            let (bounds, stopped) = (new.over(old.bounds), matches!(old.next, Next::Stopped(_)));
            let progress =
                Progress { bounds, next: if stopped { Next::Working } else { old.next.clone() }, ..old.clone() };
            let events = vec![event("limits", old.checkpoint.stats(), json!({"limits": bounds}))];
            Ok((stopped || bounds != old.bounds).then(|| Change {
                progress: Some(progress),
                events,
                ..Change::default()
            }))
        };
        self.shielded(async move { service.change(&live, plan).await.map(drop) }).await?;
        self.session(id, Duration::ZERO, None).await
    }

    pub async fn delete(&self, id: &str) -> Result<()> {
        let found = self.store.delete_session(id).await?;
        self.forget(id);
        found.then(|| tracing::info!(session = id, "deleted")).ok_or_else(|| not_found("session", id))
    }

    /// Deletes the sessions of this `status` that have not changed for `age`, and counts them.
    pub async fn delete_old(&self, status: &str, age: Duration) -> Result<usize> {
        let (before, mut count) = (store::now().saturating_sub(age.as_millis() as i64), 0);
        while let Some(id) = self.store.delete_old(status, before).await? {
            self.forget(&id);
            count += 1;
        }
        Ok(count)
    }
}
