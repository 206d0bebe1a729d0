//! Runs learners against teachers, with limits, leases and persistence.
//!
//! The [`Service`] takes requests and gives replies as JSON text, so that REST, WebSocket and the
//! command line share every line of it. The store is the truth. Memory holds a copy of the sessions
//! in use, and that copy changes only after the store has taken the change.

mod answer;
mod automata;
mod config;
mod driver;
mod engine;
mod events;
mod lifecycle;
mod live;
mod metrics;
mod pool;
mod question;
mod record;
mod state;
#[cfg(test)]
mod tests;
mod upkeep;
mod views;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

pub(crate) use answer::Purpose;
pub(crate) use automata::{compare, semirings};
pub(crate) use metrics::Metrics;
pub(crate) use question::{Asked, Take};
use serde::Serialize;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
pub(crate) use views::Window;

use crate::catalog::Model;
use crate::error::quote;
use crate::format::values::to_json;
use crate::limits::Limits;
use crate::store::Store;
use crate::{Code, Error, Result};

pub(crate) const STATUSES: [&str; 4] = ["running", "waiting", "done", "stopped"];

pub(crate) struct Service {
    pub limits: Limits,
    pub metrics: Metrics,
    /// Cancelled when the process begins to stop.
    pub closing: CancellationToken,
    /// What must end before the store closes.
    pub tasks: TaskTracker,
    store: Store,
    pool: pool::Pool,
    /// The sessions and the automata that are in memory, and when each was last used.
    sessions: Mutex<HashMap<String, (Arc<live::Live>, Instant)>>,
    models: Mutex<HashMap<i64, (Model, Instant)>>,
}

impl Service {
    /// With `adopts`, it also runs the sessions that other processes have left running.
    pub async fn open(database: &str, limits: Limits, adopts: bool) -> Result<Arc<Self>> {
        let service = Arc::new(Self {
            limits,
            metrics: Metrics::new(),
            closing: CancellationToken::new(),
            tasks: TaskTracker::new(),
            store: Store::open(database).await?,
            pool: pool::Pool::new(),
            sessions: Mutex::default(),
            models: Mutex::default(),
        });
        service.tasks.spawn(service.clone().upkeep(adopts));
        Ok(service)
    }

    pub async fn ready(&self) -> Result<()> {
        if self.closing.is_cancelled() {
            Err(Code::Unavailable.because("the server is stopping"))
        } else {
            self.store.ping().await
        }
    }

    /// Ends all computing, and leaves the running sessions to the next process.
    pub async fn close(&self) {
        self.closing.cancel();
        self.tasks.close();
        self.tasks.wait().await;
        self.store.close().await;
    }
}

/// Which part of a list is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Page {
    pub limit: usize,
    pub cursor: Option<i64>,
}

impl Page {
    /// One more than the limit, to see whether there is a next page.
    fn wanted(self) -> i64 {
        self.limit as i64 + 1
    }

    /// From items, each with the cursor that follows it.
    fn of<T: Serialize>(self, items: impl IntoIterator<Item = (i64, T)>) -> String {
        #[derive(Serialize)]
        struct Reply<T> {
            items: Vec<T>,
            next: Option<String>,
        }
        let (cursors, mut items): (Vec<i64>, Vec<T>) = items.into_iter().take(self.limit + 1).unzip();
        let next = (items.len() > self.limit).then(|| cursors[self.limit - 1].to_string());
        items.truncate(self.limit);
        to_json(&Reply { items, next })
    }
}

fn not_found(what: &str, id: &str) -> Error {
    Code::NotFound.because(format!("there is no {what} with the id {}", quote(id)))
}

/// The maps stay whole if a holder panics.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs work of `size` items in place, and first lets other tasks leave this thread if that is many.
fn bulk<T>(size: usize, work: impl FnOnce() -> T) -> T {
    if size > 4096 { tokio::task::block_in_place(work) } else { work() }
}
