//! Keeps a session's memory in step with the store.
//!
//! A change is planned on what memory holds and stored as the next version. If another server was
//! there first, the store refuses it; then memory takes the missing entries and the plan is made again.

use std::sync::Arc;

use tokio::sync::{MappedMutexGuard, MutexGuard};

use super::pool::blocking_if_large;
use super::service::{Service, not_found};
use super::session::{Freshness, Loaded, Session};
use crate::error::{Error, Result};
use crate::server::session::state::{Change, Config, Entry, Progress, Settings, State, from_json};
use crate::server::store::Head;
use crate::server::wire::Status;

/// About the stored size of a short fact, to tell from a log's bytes how much work it is.
const BYTES_A_FACT: usize = 16;

pub(crate) type Locked<'a> = MappedMutexGuard<'a, Loaded>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Committed {
    Yes,
    AnotherServerWasFirst,
}

impl Service {
    /// The session with this `id`, from the cache or the store.
    pub(in crate::server::session) async fn session(&self, id: &str) -> Result<Arc<Session>> {
        if let Some(session) = self.sessions.get(id) {
            return Ok(session);
        }
        let head = self.store.head(id).await?.ok_or_else(|| not_found("session", id))?;
        let settings = blocking_if_large(head.config.len(), || from_json::<Config>(&head.config)?.into_settings())?;
        Ok(self.remember(&head, settings))
    }

    /// Puts a stored session in the cache.
    fn remember(&self, head: &Head, settings: Settings) -> Arc<Session> {
        let session = Session::new(head, settings, self.closing.child_token());
        self.sessions.insert(head.id.clone(), Arc::new(session))
    }

    /// Starts a session that has just been stored with its `first` change. It needs nothing from the store.
    pub(in crate::server::session) async fn begin(self: &Arc<Self>, head: &Head, settings: Settings, first: Change) {
        let session = self.remember(head, settings);
        let mut slot = session.loaded.lock().await;
        if let (None, Some(progress)) = (slot.as_ref(), first.progress) {
            let loaded = slot.insert(Loaded::new(session.first_settings.clone(), progress));
            loaded.apply(vec![first.entry], None);
        }
        self.start_task(&session);
    }

    /// Ends the work on a session that is gone, and gives the error for it.
    pub(in crate::server::session) fn forget(&self, id: &str) -> Error {
        if let Some(session) = self.sessions.remove(id) {
            session.ended.cancel();
        }
        not_found("session", id)
    }

    /// The session's state, for this caller alone. Unless memory is current, it first catches up with the store.
    pub(in crate::server::session) async fn lock<'a>(
        &self,
        session: &'a Session,
        freshness: Freshness,
    ) -> Result<Locked<'a>> {
        let mut slot = session.loaded.lock().await;
        if freshness == Freshness::MaybeStale || slot.is_none() {
            let version = slot.as_ref().map_or(0, |loaded| loaded.state.version);
            let (entries, progress) = self.entries_after(session, version).await?;
            if slot.is_none() {
                *slot = progress.clone().map(|progress| Loaded::new(session.first_settings.clone(), progress));
            }
            if let Some(loaded) = slot.as_mut() {
                loaded.apply(entries, progress);
            }
        }
        MutexGuard::try_map(slot, Option::as_mut).map_err(|_| self.forget(&session.id))
    }

    /// As [`lock`](Self::lock), with the observations too. Those that were lent to the learner are read from the store.
    pub(in crate::server::session) async fn lock_observations<'a>(&self, session: &'a Session) -> Result<Locked<'a>> {
        let mut loaded = self.lock(session, Freshness::MaybeStale).await?;
        self.reload_if_lent(session, &mut loaded).await?;
        Ok(loaded)
    }

    pub(super) async fn reload_if_lent(&self, session: &Session, loaded: &mut Loaded) -> Result<()> {
        if loaded.state.lent.is_some() {
            let (entries, progress) = self.entries_after(session, 0).await?;
            loaded.state = State::new(loaded.state.settings.clone(), loaded.state.progress.clone());
            loaded.apply(entries, progress);
        }
        Ok(())
    }

    pub(in crate::server::session) async fn settings(
        &self,
        session: &Session,
        freshness: Freshness,
    ) -> Result<Arc<Settings>> {
        Ok(self.lock(session, freshness).await?.state.settings.clone())
    }

    /// The entries after `version`, and the progress that they leave if one of them replaced it.
    async fn entries_after(&self, session: &Session, mut version: i64) -> Result<(Vec<Entry>, Option<Progress>)> {
        let mut entries = Vec::new();
        loop {
            let bodies = self.store.log(session.key, version).await?.ok_or_else(|| self.forget(&session.id))?;
            version += bodies.len() as i64;
            let bytes: usize = bodies.iter().map(Vec::len).sum();
            let kind = &session.first_settings.kind;
            let decode = || bodies.iter().map(|body| Entry::from_bytes(body, kind)).collect::<Result<Vec<_>>>();
            entries.extend(blocking_if_large(bytes / BYTES_A_FACT, decode)?);
            if !entries.iter().any(|entry| entry.progressed) {
                return Ok((entries, None));
            }
            // The two reads are no snapshot: if the progress is ahead of the entries, both are read again.
            let (written, body) = self.store.progress(session.key).await?.ok_or_else(|| self.forget(&session.id))?;
            if written <= version {
                return Ok((entries, Some(from_json(&body)?)));
            }
        }
    }

    /// Stores `change` and then applies it. Unless it was stored, it is left for another try.
    pub(super) async fn commit(
        self: &Arc<Self>,
        session: &Arc<Session>,
        loaded: &mut Loaded,
        change: &mut Change,
    ) -> Result<Committed> {
        let state = &loaded.state;
        let facts = change.entry.len();
        let progressed = change.progress.is_some();
        let status = blocking_if_large(facts, || state.status_after(change));
        let mut commit = blocking_if_large(facts, || change.prepare(status, &state.settings.kind));
        if !progressed && status != state.status() {
            commit.listing = Some(state.progress.listing(status));
        }
        let listed = commit.listing.as_ref().map(|listing| listing.time);
        if !self.store.commit(session.key, state.version + 1, &commit).await? {
            return Ok(Committed::AnotherServerWasFirst);
        }
        let Change { entry, progress, .. } = std::mem::take(change);
        loaded.apply(vec![entry], progress);
        if let Some(time) = listed {
            loaded.listed = time;
            session.wake(Freshness::Current);
        }
        if progressed && self.store.is_shared() {
            let service = self.clone();
            let id = session.id.clone();
            self.spawn(async move { service.store.announce(&id).await });
        }
        if status == Status::Running {
            self.start_task(session);
        }
        Ok(Committed::Yes)
    }

    /// Makes the change that `plan` gives, if any. A plan that refuses or finds nothing to do is
    /// believed only when it has seen what the store has.
    pub(in crate::server::session) async fn change<'a>(
        self: &Arc<Self>,
        session: &'a Arc<Session>,
        plan: &mut (dyn FnMut(&State) -> Result<Option<Change>> + Send),
    ) -> Result<Locked<'a>> {
        let mut freshness = Freshness::Current;
        loop {
            let mut loaded = self.lock(session, freshness).await?;
            let has_seen_store = freshness == Freshness::MaybeStale;
            match plan(&loaded.state) {
                Ok(Some(mut change)) => match self.commit(session, &mut loaded, &mut change).await? {
                    Committed::Yes => return Ok(loaded),
                    Committed::AnotherServerWasFirst => tracing::debug!("another server was first"),
                },
                Ok(None) if has_seen_store => return Ok(loaded),
                Err(refusal) if has_seen_store => return Err(refusal),
                Ok(None) | Err(_) => {}
            }
            freshness = Freshness::MaybeStale;
        }
    }
}
