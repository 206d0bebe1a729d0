//! Stops a session that cannot be computed or stored. It loads no facts, because that may be what fails.

use std::sync::atomic::Ordering;

use super::events::question_event;
use super::service::Service;
use super::session::{Freshness, Session};
use crate::error::{Error, Result};
use crate::named::Named;
use crate::server::session::state::{Change, Next, Progress, from_json};
use crate::server::wire::Status;

/// The outcome of a step that failed, or panicked, outside the learner's own checks.
pub(super) fn stopped(before: Progress, reason: Error) -> Change {
    let next = Next::Stopped(reason);
    let events = question_event(&next, before.stats()).into_iter().collect();
    Change::moving_to(Progress { next, ..before }, events)
}

impl Service {
    /// Afterwards the session has no task, and nothing of it is in memory.
    pub(super) async fn stop(&self, session: &Session, reason: &Error) -> Result<()> {
        let mut slot = session.loaded.lock().await;
        while !self.try_to_stop(session, reason).await? {}
        *slot = None;
        session.has_task.store(false, Ordering::Relaxed);
        drop(slot);
        tracing::warn!(session = session.id, code = ?reason.code, "stopped");
        session.wake(Freshness::MaybeStale);
        self.store.announce(&session.id).await;
        Ok(())
    }

    /// Gives false if the session has changed meanwhile.
    async fn try_to_stop(&self, session: &Session, reason: &Error) -> Result<bool> {
        let version = self.store.version(session.key).await?;
        let head = self.store.head(&session.id).await?.ok_or_else(|| self.forget(&session.id))?;
        if head.status != Status::Running.name() {
            return Ok(true);
        }
        let (_, body) = self.store.progress(session.key).await?.ok_or_else(|| self.forget(&session.id))?;
        let before: Progress = from_json(&body)?;
        let mut change = stopped(Progress { generation: before.generation + 1, ..before }, reason.clone());
        self.store
            .commit(session.key, version + 1, &change.prepare(Status::Stopped, &session.first_settings.kind))
            .await
    }
}
