//! What a server does by itself: it says which sessions it computes, adopts those that nobody does,
//! and lets idle ones leave memory.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Service, lock};
use crate::{Result, store};

const BEAT: Duration = Duration::from_secs(1);
/// A running session that has had no beat for this many milliseconds has lost its server.
const SILENCE: i64 = 4000;
const IDLE: Duration = Duration::from_secs(300);
const MOST_IDLE_SESSIONS: usize = 256;
const MOST_IDLE_MODELS: usize = 16;

/// Takes out what is not `busy` and has been idle for long, or is not among the `most` recent.
fn evict<K: Clone + Eq + Hash, V>(
    map: &mut HashMap<K, (V, Instant)>,
    most: usize,
    busy: impl Fn(&V) -> bool,
) -> Vec<V> {
    let mut idle: Vec<_> = map
        .iter()
        .filter(|(_, (value, _))| !busy(value))
        .map(|(key, (_, used))| (used.elapsed(), key.clone()))
        .collect();
    idle.sort_unstable_by_key(|(age, _)| *age);
    let old = idle.into_iter().enumerate().filter(|(rank, (age, _))| *rank >= most || *age > IDLE);
    old.filter_map(|(_, (_, key))| Some(map.remove(&key)?.0)).collect()
}

impl Service {
    pub(super) async fn upkeep(self: Arc<Self>, adopts: bool) {
        let listening = self.store.listen(|id| _ = lock(&self.sessions).get(id).inspect(|(live, _)| live.wake(true)));
        let beating = async {
            // A file has one server, as a rule, so at the start whatever was running has lost it.
            let mut silence = if self.store.is_shared() { SILENCE } else { -SILENCE };
            loop {
                let sessions = evict(&mut lock(&self.sessions), MOST_IDLE_SESSIONS, |live| Arc::strong_count(live) > 1);
                let models = evict(&mut lock(&self.models), MOST_IDLE_MODELS, |_| false);
                if !sessions.is_empty() || !models.is_empty() {
                    tokio::task::spawn_blocking(move || drop((sessions, models)));
                }
                if self.beat(adopts.then_some(silence)).await.is_ok() {
                    silence = SILENCE;
                }
                tokio::time::sleep(BEAT).await;
                self.store.tidy().await;
            }
        };
        self.closing.run_until_cancelled(async { tokio::join!(listening, beating) }).await;
    }

    async fn beat(self: &Arc<Self>, silence: Option<i64>) -> Result<()> {
        let driven: Vec<_> =
            lock(&self.sessions).values().filter(|(live, _)| live.is_driven()).map(|(live, _)| live.clone()).collect();
        for live in driven.iter().filter(|live| live.is_driven()) {
            if !self.store.touch(live.key, true).await? {
                self.forget(&live.id);
            }
        }
        let Some(silence) = silence else { return Ok(()) };
        for id in self.store.claim(store::now() - silence).await? {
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
