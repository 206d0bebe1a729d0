//! Changes the limits of a session, how it tests, its examples, its alphabet or its trust. Every fact stays.

use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use super::read::view;
use super::reply::RequestBody;
use crate::error::Result;
use crate::io::json::{parse, to_json};
use crate::io::{Reader, decode};
use crate::model::word::Alphabet;
use crate::server::session::runtime::{Freshness, Service, Session, event};
use crate::server::session::state::{Change, Next, Settings, State};
use crate::server::store::Head;
use crate::server::wire::{LimitsPatch, Patch, SessionLimits, SessionView, Status};

/// Gives a patch for a session that has this alphabet.
type PatchSource = Arc<dyn Fn(&Alphabet, Reader) -> Result<Patch> + Send + Sync>;

/// A patch that has been checked.
struct CheckedPatch {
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
    pub async fn patch(self: &Arc<Self>, id: &str, body: impl RequestBody) -> Result<SessionView> {
        let read =
            move |old: &Alphabet, reader: Reader| parse(&decode(body.as_ref())?, reader, |json| Patch::read(json, old));
        self.patch_with(id, Arc::new(read)).await
    }

    /// A stopped session tries again, and a done one goes on if there is more to ask.
    pub async fn patch_with(self: &Arc<Self>, id: &str, source: PatchSource) -> Result<SessionView> {
        let session = self.session(id).await?;
        loop {
            let loaded = self.lock(&session, Freshness::MaybeStale).await?;
            let settings = loaded.state.settings.clone();
            let limits = loaded.state.progress.limits;
            drop(loaded);
            let source = source.clone();
            let check =
                move |reader: Reader| CheckedPatch::new(&source(&settings.alphabet, reader)?, settings, limits, reader);
            let patch = self.compute(check).await?;
            match self.to_completion(self.clone().apply_patch(session.clone(), patch)).await? {
                PatchOutcome::Overtaken => {}
                PatchOutcome::Unchanged => return self.read(id, Duration::ZERO, None).await,
                PatchOutcome::Written(head) => return view(&head),
            }
        }
    }

    async fn apply_patch(self: Arc<Self>, session: Arc<Session>, patch: CheckedPatch) -> Result<PatchOutcome> {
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

impl CheckedPatch {
    fn new(patch: &Patch, old: Arc<Settings>, limits: SessionLimits, reader: Reader) -> Result<Self> {
        let new = Settings::clone(&old).patched(patch, reader.limits)?;
        if new.setup() == old.setup() && new.trusts_like(&old) {
            return Ok(Self { limits: patch.limits, old, new: None });
        }
        new.check(patch.limits.apply_to(limits))?;
        Ok(Self { limits: patch.limits, old, new: Some(new.into()) })
    }

    fn plan(&self, state: &State) -> Option<Change> {
        let old = &state.progress;
        // The table may rest on wrong answers.
        let starts_again = self.new.as_ref().is_some_and(|new| !new.trusts_like(&self.old));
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
            // A learner that 0.1.0 saved does not know its settings, and would not notice the change.
            progress.snapshot_mut().setup.get_or_insert(self.old.setup());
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
                "outliers": new.outliers,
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
