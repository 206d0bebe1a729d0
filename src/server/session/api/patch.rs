//! Changes the limits of a session, how it tests, its examples, its alphabet or its trust. Every fact stays.

use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use super::read::view;
use super::reply::RequestBody;
use crate::catalog::Next;
use crate::error::{Result, quote};
use crate::io::json::{Json, Parsed, invalid, parse, read_alphabet, to_json};
use crate::io::{Reader, decode};
use crate::model::word::Alphabet;
use crate::server::session::runtime::{Freshness, Service, Session, event};
use crate::server::session::state::{Change, LimitsPatch, SessionLimits, Settings, State, Status, read_equivalence};
use crate::server::store::Head;

const FIELDS: [&str; 5] = ["limits", "equivalence", "examples", "alphabet", "unreliable"];

struct Patch {
    limits: LimitsPatch,
    /// The settings that it was read against, and what it makes of them if that is new.
    old: Arc<Settings>,
    new: Option<Arc<Settings>>,
}

enum PatchOutcome {
    /// Another patch has changed the settings since this one was read.
    Overtaken,
    Unchanged,
    /// The reply is made from this, so that it cannot fail once the change is stored.
    Written(Head),
}

impl Service {
    /// A stopped session tries again, and a done one goes on if there is more to ask.
    pub async fn patch(self: &Arc<Self>, id: &str, body: impl RequestBody) -> Result<String> {
        let session = self.session(id).await?;
        let body = Arc::new(body);
        loop {
            let loaded = self.lock(&session, Freshness::MaybeStale).await?;
            let settings = loaded.state.settings.clone();
            let limits = loaded.state.progress.limits;
            drop(loaded);
            let body = body.clone();
            let patch = self.compute(move |reader| Patch::read((*body).as_ref(), settings, limits, reader)).await?;
            match self.to_completion(self.clone().apply_patch(session.clone(), patch)).await? {
                PatchOutcome::Overtaken => {}
                PatchOutcome::Unchanged => return self.read(id, Duration::ZERO, None).await,
                PatchOutcome::Written(head) => return Ok(view(&head)?.to_string()),
            }
        }
    }

    async fn apply_patch(self: Arc<Self>, session: Arc<Session>, patch: Patch) -> Result<PatchOutcome> {
        let mut is_current = true;
        let mut is_change = false;
        let mut plan = |state: &State| {
            is_current = Arc::ptr_eq(&state.settings, &patch.old);
            let change = if is_current { patch.plan(state) } else { None };
            is_change = change.is_some();
            Ok(change)
        };
        let loaded = self.change(&session, &mut plan).await?;
        if !is_change {
            return Ok(if is_current { PatchOutcome::Unchanged } else { PatchOutcome::Overtaken });
        }
        let listing = loaded.state.progress.listing(loaded.state.status());
        Ok(PatchOutcome::Written(Head {
            key: session.key,
            id: session.id.clone(),
            automaton: session.target,
            status: listing.status.into(),
            revision: loaded.state.version,
            created: session.created,
            updated: loaded.listed,
            summary: listing.summary,
            config: to_json(&loaded.state.settings.config()),
        }))
    }
}

impl Patch {
    fn read(body: &[u8], old: Arc<Settings>, limits: SessionLimits, reader: Reader) -> Result<Self> {
        let mut new = Settings::clone(&old);
        let limits_patch = parse(&decode(body)?, reader, |json| {
            let fields = json.fields(&FIELDS)?;
            if !FIELDS.iter().any(|name| fields.has(name)) {
                return invalid("give \"limits\", \"equivalence\", \"examples\", \"alphabet\" or \"unreliable\"");
            }
            if let Some(alphabet) = fields.optional("alphabet", |json| widened(json, &old))? {
                new.alphabet = alphabet;
            }
            if let Some(equivalence) = fields.optional("equivalence", |json| read_equivalence(json, old.equivalence))? {
                new.equivalence = equivalence;
            }
            fields.optional("examples", |json| new.add_examples(json))?;
            fields.optional("unreliable", |json| new.set_unreliable(json))?;
            Ok(fields.optional("limits", LimitsPatch::read)?.unwrap_or_default())
        })?;
        if new.setup() == old.setup() && new.unreliable == old.unreliable {
            return Ok(Self { limits: limits_patch, old, new: None });
        }
        new.dialogue(limits_patch.apply_to(limits)).map_err(|error| error.at("equivalence"))?;
        Ok(Self { limits: limits_patch, old, new: Some(new.into()) })
    }

    fn plan(&self, state: &State) -> Option<Change> {
        let old = &state.progress;
        // The table may rest on wrong answers.
        let starts_again = self.new.as_ref().is_some_and(|new| new.unreliable != self.old.unreliable);
        let mut progress = if starts_again { state.restarted() } else { old.clone() };
        progress.limits = self.limits.apply_to(old.limits);
        let mut events = Vec::new();
        if state.status() == Status::Stopped {
            progress.next = Next::Working;
        }
        if state.status() == Status::Stopped || progress.limits != old.limits {
            events.push(event("limits", old.stats(), json!({"limits": progress.limits})));
        }
        if let Some(new) = &self.new {
            progress.checkpoint.assume(self.old.setup());
            progress.epoch += 1;
            // An open membership question stays, with its leases. Anything else is computed again.
            if state.unanswered().next().is_none() {
                progress.generation += 1;
                progress.next = Next::Working;
            }
            let details = json!({
                "equivalence": new.equivalence,
                "examples": new.examples.len(),
                "alphabet": new.alphabet.names(),
                "unreliable": new.unreliable,
            });
            events.push(event("settings", old.stats(), details));
        }
        if events.is_empty() {
            return None;
        }
        let mut change = Change::moving_to(progress, events);
        change.entry.settings = self.new.clone();
        Some(change)
    }
}

/// The old symbols in their places, because the facts are stored by those, and then the new ones.
fn widened(json: Json, old: &Settings) -> Parsed<Alphabet> {
    let given = read_alphabet(json)?;
    if let Some(dropped) = old.alphabet.names().iter().find(|name| !given.has(name)) {
        return invalid(format!("the symbol {} is missing; symbols can be added, and not dropped", quote(dropped)));
    }
    let added: Vec<&String> = given.names().iter().filter(|name| !old.alphabet.has(name)).collect();
    if let Some(name) = added.first().filter(|_| old.automaton.is_some()) {
        return invalid(format!("the registered automaton that teaches this session has no symbol {}", quote(name)));
    }
    Ok(Alphabet::new(old.alphabet.names().iter().chain(added))?)
}
