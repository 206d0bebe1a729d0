//! What a server does by itself: it says which sessions it computes, adopts those that nobody does,
//! and lets idle ones leave memory.

use std::sync::Arc;
use std::time::Duration;

use super::service::{Service, Takeover};
use super::session::Freshness;
use crate::clock::now;
use crate::error::Result;

const HEARTBEAT: Duration = Duration::from_secs(1);
/// A running session that has had no heartbeat for this many milliseconds has lost its server.
const SILENCE: i64 = 4000;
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
            loop {
                self.evict_idle();
                let said = self.send_heartbeats().await;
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
        if !sessions.is_empty() || !models.is_empty() {
            // Freeing a large session takes a while.
            tokio::task::spawn_blocking(move || drop((sessions, models)));
        }
    }

    async fn send_heartbeats(&self) -> Result<()> {
        for session in self.sessions.select(|session| session.has_task()) {
            // Its task may have ended while the earlier heartbeats were sent.
            if session.has_task() && !self.store.heartbeat(session.key).await? {
                self.forget(&session.id);
            }
        }
        Ok(())
    }

    /// Takes over the running sessions that have had no heartbeat for `silence` milliseconds.
    async fn adopt_silent(self: &Arc<Self>, silence: i64) -> Result<()> {
        for id in self.store.claim(now() - silence).await? {
            let service = self.clone();
            self.tasks.spawn(async move {
                match service.adopt(&id).await {
                    Ok(()) => tracing::info!(session = id, "resumed"),
                    Err(error) => tracing::warn!(session = id, %error, "cannot resume"),
                }
            });
        }
        Ok(())
    }
}
