//! A session that is in this process's memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::sync::{Mutex, watch};
use tokio_util::sync::CancellationToken;

use super::learner::SessionLearner;
use super::pool::blocking_if_large;
use crate::server::session::state::{Entry, Progress, Settings, State};
use crate::server::store::Head;
use crate::server::wire::FitModel;

/// How often a waiter looks in the store, for a change that no notification told it of.
const LOOK_AGAIN: Duration = Duration::from_secs(1);

/// Whether another server may have changed the session since memory last saw the store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Freshness {
    Current,
    MaybeStale,
}

pub(crate) struct Session {
    pub id: String,
    /// Its key in the store.
    pub key: i64,
    /// The key of the registered teacher.
    pub target: Option<i64>,
    pub created: i64,
    /// As the store had them when this was made. The state has those that hold now.
    pub(super) first_settings: Arc<Settings>,
    /// Cancelled when the session is deleted or the process stops.
    pub(super) ended: CancellationToken,
    /// Whether a task of this process computes it. Changes only while `loaded` is locked.
    pub(super) has_task: AtomicBool,
    /// Whether this process has been loading or computing it for a while, and so might end because of it.
    pub(super) is_computing: AtomicBool,
    /// Read from the store when it is first needed.
    pub(super) loaded: Mutex<Option<Loaded>>,
    changed: watch::Sender<Freshness>,
}

pub(crate) struct Loaded {
    pub state: State,
    /// The learner, while no step has it.
    pub learner: Option<SessionLearner>,
    /// When this process last changed what lists show.
    pub listed: i64,
    /// Ends the step that is running.
    pub(super) step: CancellationToken,
}

pub(crate) struct Watcher<'a> {
    changed: watch::Receiver<Freshness>,
    session: &'a Session,
}

impl Session {
    pub(super) fn new(head: &Head, settings: Settings, ended: CancellationToken) -> Self {
        Self {
            id: head.id.clone(),
            key: head.key,
            target: head.automaton,
            created: head.created,
            first_settings: settings.into(),
            ended,
            has_task: AtomicBool::new(false),
            is_computing: AtomicBool::new(false),
            loaded: Mutex::default(),
            changed: watch::Sender::new(Freshness::Current),
        }
    }

    pub fn fit_model(&self) -> Option<FitModel> {
        self.first_settings.fit.as_ref().map(|fit| fit.model)
    }

    pub fn is_fit(&self) -> bool {
        self.first_settings.fit.is_some()
    }

    /// Sees every change from now on.
    pub fn watch(&self) -> Watcher<'_> {
        Watcher { changed: self.changed.subscribe(), session: self }
    }

    pub(super) fn wake(&self, freshness: Freshness) {
        self.changed.send_replace(freshness);
    }

    pub(super) fn has_task(&self) -> bool {
        self.has_task.load(Ordering::Relaxed)
    }
}

impl Loaded {
    pub(super) fn new(settings: Arc<Settings>, progress: Progress) -> Self {
        Self { state: State::new(settings, progress), learner: None, listed: 0, step: CancellationToken::new() }
    }

    /// As [`State::apply`]. A running step that has been overtaken is ended.
    pub(super) fn apply(&mut self, entries: Vec<Entry>, progress: Option<Progress>) {
        let generation = self.state.progress.generation;
        let items = entries.iter().map(|entry| 1 + entry.len()).sum();
        blocking_if_large(items, || self.state.apply(entries, progress));
        if self.state.progress.generation != generation {
            self.step.cancel();
        }
    }
}

impl Watcher<'_> {
    /// Waits for a change, for at most `time`.
    pub async fn wait(&mut self, time: Duration) -> Freshness {
        let change = tokio::time::timeout(time.min(LOOK_AGAIN), self.changed.changed());
        match self.session.ended.run_until_cancelled(change).await {
            Some(Ok(_)) => *self.changed.borrow(),
            _ => Freshness::MaybeStale,
        }
    }
}
