//! Keeps a session's memory in step with the store.
//!
//! A change is planned on what memory holds and stored as the next version. If another server was
//! there first, the store refuses it; then memory takes the missing entries and the plan is made again.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tokio::sync::{MappedMutexGuard, Mutex, MutexGuard, watch};
use tokio_util::sync::CancellationToken;

use super::config::{Config, Setting};
use super::record::{Entry, Progress, Status, from_json};
use super::state::{Change, State};
use super::{Service, bulk, lock, not_found};
use crate::Result;
use crate::format::values::to_json;
use crate::store::Commit;

/// How often a waiter looks in the store, for a change that no notification told it of.
const LOOK_AGAIN: Duration = Duration::from_secs(1);

pub(super) struct Live {
    pub id: String,
    pub key: i64,
    /// The key of the registered teacher.
    pub target: Option<i64>,
    pub setting: Setting,
    /// Whether a task of this process computes it. Changes only while the state is locked.
    pub driven: AtomicBool,
    /// Cancelled when the session is deleted or the process stops.
    pub ended: CancellationToken,
    /// Carries whether the last change was made elsewhere.
    changed: watch::Sender<bool>,
    /// Loaded when it is first needed.
    state: Mutex<Option<State>>,
}

pub(super) type Locked<'a> = MappedMutexGuard<'a, State>;

pub(super) struct Watcher<'a>(watch::Receiver<bool>, &'a Live);

impl Live {
    /// Sees every change from now on.
    pub fn watch(&self) -> Watcher<'_> {
        Watcher(self.changed.subscribe(), self)
    }

    pub fn wake(&self, elsewhere: bool) {
        self.changed.send_replace(elsewhere);
    }

    pub fn is_driven(&self) -> bool {
        self.driven.load(Ordering::Relaxed)
    }
}

impl Watcher<'_> {
    /// Waits for a change, for at most `time`. Gives whether memory may now be behind the store.
    pub async fn wait(&mut self, time: Duration) -> bool {
        let woken =
            self.1.ended.run_until_cancelled(tokio::time::timeout(time.min(LOOK_AGAIN), self.0.changed())).await;
        !matches!(woken, Some(Ok(_))) || *self.0.borrow()
    }
}

impl Change {
    /// Numbers the events, and gives what the store must take but for the entry.
    pub fn seal(&mut self, status: Status) -> (Vec<u8>, Commit<'_>) {
        self.entry.progressed = self.progress.is_some();
        let mut commit = Commit { proposals: &self.proposals, ..Commit::default() };
        if let Some(progress) = &mut self.progress {
            self.events.iter_mut().zip(progress.events..).for_each(|(event, index)| event["index"] = index.into());
            progress.events += self.events.len() as i64;
            commit.events = (!self.events.is_empty()).then(|| (progress.events, to_json(&self.events)));
            commit.head = Some((status.name(), to_json(&progress.summary(status))));
            commit.progress = Some(to_json(progress));
        }
        (self.entry.to_bytes(), commit)
    }
}

impl Service {
    pub(super) async fn live(&self, id: &str) -> Result<Arc<Live>> {
        if let Some((live, used)) = lock(&self.sessions).get_mut(id) {
            *used = Instant::now();
            return Ok(live.clone());
        }
        let head = self.store.head(id).await?.ok_or_else(|| not_found("session", id))?;
        let setting = bulk(head.config.len(), || from_json::<Config>(&head.config)?.setting())?;
        let (driven, ended, changed) = (false.into(), self.closing.child_token(), watch::Sender::new(false));
        let live = Live {
            id: head.id,
            key: head.key,
            target: head.automaton,
            setting,
            driven,
            ended,
            changed,
            state: Mutex::default(),
        };
        Ok(lock(&self.sessions).entry(id.into()).or_insert((Arc::new(live), Instant::now())).0.clone())
    }

    /// Ends the work on a session that is gone, and gives the error for it.
    pub(super) fn forget(&self, id: &str) -> crate::Error {
        lock(&self.sessions).remove(id).inspect(|(live, _)| live.ended.cancel());
        not_found("session", id)
    }

    /// The state as memory has it; or with `current`, as the store has it.
    pub(super) async fn state<'a>(&self, live: &'a Live, current: bool) -> Result<Locked<'a>> {
        let mut slot = live.state.lock().await;
        if current || slot.is_none() {
            let (entries, progress) = self.missed(live, slot.as_ref().map_or(0, |state| state.version)).await?;
            if slot.is_none() {
                *slot = progress.clone().map(State::new);
            }
            let size = entries.iter().map(|entry| 1 + entry.facts.len()).sum();
            slot.as_mut()
                .map(|state| bulk(size, || state.apply(entries, progress)))
                .ok_or_else(|| self.forget(&live.id))?;
        }
        MutexGuard::try_map(slot, Option::as_mut).map_err(|_| self.forget(&live.id))
    }

    /// The entries after `version`, and the progress that they leave if one of them replaced it.
    async fn missed(&self, live: &Live, version: i64) -> Result<(Vec<Entry>, Option<Progress>)> {
        let mut entries = Vec::new();
        loop {
            let bodies =
                self.store.log(live.key, version + entries.len() as i64).await?.ok_or_else(|| self.forget(&live.id))?;
            let size = bodies.iter().map(Vec::len).sum::<usize>() / 16;
            entries
                .extend(bulk(size, || bodies.iter().map(|body| Entry::from_bytes(body)).collect::<Result<Vec<_>>>())?);
            if !entries.iter().any(|entry| entry.progressed) {
                return Ok((entries, None));
            }
            // The two reads are no snapshot: if the progress is ahead of the entries, both are read again.
            let (written, body) = self.store.progress(live.key).await?.ok_or_else(|| self.forget(&live.id))?;
            if written <= version + entries.len() as i64 {
                return Ok((entries, Some(from_json(&body)?)));
            }
        }
    }

    /// Stores `change` and then applies it. Gives false, and leaves it, if another server was there first.
    pub(super) async fn commit(
        self: &Arc<Self>,
        live: &Arc<Live>,
        state: &mut State,
        change: &mut Change,
    ) -> Result<bool> {
        let (size, progressed) = (change.entry.facts.len(), change.progress.is_some());
        let status = bulk(size, || state.status_after(change));
        let (entry, mut commit) = bulk(size, || change.seal(status));
        if !progressed && status != state.status() {
            commit.head = Some((status.name(), to_json(&state.progress.summary(status))));
        }
        let moved = commit.head.is_some();
        if !self.store.commit(live.key, state.version + 1, &Commit { entry: &entry, ..commit }).await? {
            return Ok(false);
        }
        let Change { entry, progress, .. } = std::mem::take(change);
        bulk(size, || state.apply([entry], progress));
        if moved {
            live.wake(false);
        }
        if progressed && self.store.is_shared() {
            let (service, id) = (self.clone(), live.id.clone());
            self.tasks.spawn(async move { service.store.announce(&id).await });
        }
        if status == Status::Running {
            self.drive(live);
        }
        Ok(true)
    }

    /// Makes the change that `plan` gives, if any. A plan that refuses or finds nothing to do is
    /// believed only when it has seen what the store has.
    pub(super) async fn change<'a>(
        self: &Arc<Self>,
        live: &'a Arc<Live>,
        mut plan: impl FnMut(&State) -> Result<Option<Change>>,
    ) -> Result<Locked<'a>> {
        let mut current = false;
        loop {
            let mut state = self.state(live, current).await?;
            match plan(&state) {
                Ok(Some(mut change)) => match self.commit(live, &mut state, &mut change).await? {
                    true => return Ok(state),
                    false => tracing::debug!("another server was first"),
                },
                unchanged if current => return unchanged.map(|_| state),
                _ => {}
            }
            current = true;
        }
    }
}
