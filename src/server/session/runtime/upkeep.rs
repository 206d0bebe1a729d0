//! What a server does by itself: it says which sessions it computes, adopts those that nobody does,
//! and lets idle ones leave memory.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::service::{Service, Takeover};
use super::session::Freshness;
use crate::clock::now;
use crate::error::{Code, Result};

const HEARTBEAT: Duration = Duration::from_secs(1);
/// A running session that has had no heartbeat for this number of milliseconds has lost its server.
const SILENCE: i64 = 4000;
/// If this many servers in a row have ended while they computed a session, it may be what ends them.
const MOST_CRASHES: i64 = 3;
/// A session that takes longer to load may be too large for a server.
const LONG_LOAD: Duration = Duration::from_secs(1);
const MOST_IDLE_SESSIONS: usize = 256;
const MOST_IDLE_MODELS: usize = 16;

impl Service {
    pub(super) async fn upkeep(self: Arc<Self>, takeover: Takeover) {
        let listening = self.store.listen(|id| {
            if let Some(session) = self.sessions.peek(id) {
                session.wake(Freshness::MaybeStale);
            }
        });
        let beating = async {
            // A file has one server, as a rule, so at the start whatever was running has lost it.
            let mut silence = if self.store.is_shared() { SILENCE } else { -SILENCE };
            let mut last_heard = now();
            loop {
                self.evict_idle();
                let round = now();
                let said = self.send_heartbeats(round - last_heard > SILENCE).await;
                if said.is_ok() {
                    last_heard = round;
                }
                if said.is_ok() && takeover == Takeover::Automatic && self.adopt_silent(silence).await.is_ok() {
                    silence = SILENCE;
                }
                tokio::time::sleep(HEARTBEAT).await;
                self.store.tidy().await;
            }
        };
        self.closing.run_until_cancelled(async { tokio::join!(listening, beating) }).await;
    }

    fn evict_idle(&self) {
        let sessions = self.sessions.evict(MOST_IDLE_SESSIONS, |session| Arc::strong_count(session) > 1);
        let models = self.models.evict(MOST_IDLE_MODELS, |_| false);
        let hypotheses = self.hypotheses.evict(MOST_IDLE_MODELS, |_| false);
        if sessions.len() + models.len() + hypotheses.len() > 0 {
            // Freeing a large session takes a while.
            tokio::task::spawn_blocking(move || drop((sessions, models, hypotheses)));
        }
    }

    /// If this server `was_silent`, others may have taken that for a crash.
    async fn send_heartbeats(&self, was_silent: bool) -> Result<()> {
        for session in self.sessions.select(|session| session.has_task()) {
            // Its task may have ended while the earlier heartbeats were sent.
            let is_computing = session.is_computing.load(Ordering::Relaxed);
            if session.has_task() && !self.store.heartbeat(session.key, is_computing).await? {
                self.forget(&session.id);
            }
            if was_silent {
                _ = self.store.reappear(session.key).await;
            }
        }
        Ok(())
    }

    /// Takes over the running sessions that have had no heartbeat for `silence` milliseconds.
    async fn adopt_silent(self: &Arc<Self>, silence: i64) -> Result<()> {
        for (id, crashes) in self.store.claim(now() - silence).await? {
            let service = self.clone();
            self.spawn(async move {
                if let Err(error) = service.take_over(&id, crashes).await {
                    tracing::warn!(session = id, %error, "cannot resume");
                }
            });
        }
        Ok(())
    }

    async fn take_over(self: &Arc<Self>, id: &str, crashes: i64) -> Result<()> {
        let session = self.session(id).await?;
        if crashes >= MOST_CRASHES && !session.has_task() {
            let reason = Code::Crashed.because(format!(
                "the server ended {crashes} times in a row while it computed this session, which may be the cause: \
                 most likely it ran out of memory. Lower the session's tests or limits, or give the server more \
                 memory; any PATCH lets it go on."
            ));
            return self.stop(&session, &reason).await;
        }
        drop(self.as_computing(&session, LONG_LOAD, self.lock(&session, Freshness::MaybeStale)).await?);
        // A step may end the server at once, before it has run long enough to be noted.
        self.store.heartbeat(session.key, true).await?;
        self.adopt(id).await?;
        tracing::info!(session = id, "resumed");
        Ok(())
    }
}
