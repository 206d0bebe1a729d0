//! What the sessions of one process share. The other files add their methods to it.

use std::sync::Arc;

use futures_util::FutureExt;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::cache::Cache;
use super::metrics::Metrics;
use super::pool::{Allowance, AnyOutput, Lane, Meter, Pool, typed_output};
use super::session::Session;
use crate::budget::Budget;
use crate::error::{Code, Error, Result, quote};
use crate::io::Reader;
use crate::limits::{Limits, exceeded};
use crate::model::Model;
use crate::server::session::state::model_from_bytes;
use crate::server::store::Store;

pub(crate) struct Service {
    pub limits: Limits,
    pub metrics: Metrics,
    /// Cancelled when the process begins to stop.
    pub closing: CancellationToken,
    /// What must end before the store closes.
    pub tasks: TaskTracker,
    pub(in crate::server::session) store: Store,
    pub(super) pool: Pool,
    pub(super) sessions: Cache<String, Arc<Session>>,
    /// Registered automata, by their keys in the store.
    pub(in crate::server::session) models: Cache<i64, Model>,
    /// The hypothesis that was last asked for, by the key of its session.
    pub(in crate::server::session) hypotheses: Cache<i64, CachedHypothesis>,
}

#[derive(Clone)]
pub(crate) struct CachedHypothesis {
    /// The version of the session, and the round that was asked for.
    pub request: (i64, Option<i64>),
    pub model: Model,
}

/// Whether a process runs the sessions that others have left running.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Takeover {
    Automatic,
    /// Only those that it is asked to [`adopt`](Service::adopt).
    OnRequest,
}

impl Service {
    pub async fn open(database: &str, limits: Limits, takeover: Takeover) -> Result<Arc<Self>> {
        let metrics = Metrics::new();
        let service = Arc::new(Self {
            limits,
            closing: CancellationToken::new(),
            tasks: TaskTracker::new(),
            store: Store::open(database).await?,
            pool: Pool::new(limits.computation_memory(), metrics.computing.clone()),
            metrics,
            sessions: Cache::new(),
            models: Cache::new(),
            hypotheses: Cache::new(),
        });
        service.spawn(service.clone().upkeep(takeover));
        Ok(service)
    }

    pub async fn ready(&self) -> Result<()> {
        if self.closing.is_cancelled() {
            return Err(Code::Unavailable.because("the server is stopping"));
        }
        self.store.ping().await
    }

    /// OpenMetrics text. Without the database, the counts of sessions are left out.
    pub async fn scrape(&self) -> String {
        let stored = self.store.count_by_status().await.ok();
        self.metrics.encode(stored, self.sessions.len())
    }

    /// Ends all computing, and leaves the running sessions to the next process.
    pub async fn close(&self) {
        self.closing.cancel();
        self.tasks.close();
        self.tasks.wait().await;
        self.store.close().await;
    }

    /// Runs a `task` that must end before the store closes. It is boxed, so that tokio is compiled for one type of task.
    pub fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        self.tasks.spawn(task.boxed());
    }

    /// Computes for one request, and stops if nobody waits for it any more.
    pub(in crate::server::session) async fn compute<T: Send + 'static>(
        &self,
        job: impl FnOnce(Reader) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.compute_any(Box::new(|reader| Ok(Box::new(job(reader)?)))).await.map(typed_output)
    }

    async fn compute_any(&self, job: Box<dyn FnOnce(Reader) -> Result<AnyOutput> + Send>) -> Result<AnyOutput> {
        let limits = self.limits;
        let cancel = CancellationToken::new();
        let _cancel_on_drop = cancel.clone().drop_guard();
        let seconds = limits.max_request_seconds;
        let refusal = exceeded("the request needs more computing time", "max-request-seconds", seconds);
        let timeout = Code::TimeLimit.because(refusal.detail);
        let job = move |meter: &Meter| job(Reader { limits: &limits, budget: Budget::new(&|| meter.check()) });
        self.pool.run(Allowance { seconds, timeout, cancel, lane: Lane::Quick }, Box::new(job)).await
    }

    /// Runs a write to its end even if the client hangs up, so that what follows from it is done.
    pub(in crate::server::session) async fn to_completion<T: Send + 'static>(
        &self,
        write: impl Future<Output = Result<T>> + Send + 'static,
    ) -> Result<T> {
        let (sender, finished) = tokio::sync::oneshot::channel();
        self.spawn(async move { _ = sender.send(write.await) });
        finished.await.map_err(|_| Code::Internal.because("a fault in wfalearn ended the write"))?
    }

    /// The registered automaton with this `key`.
    pub(in crate::server::session) async fn model(&self, key: i64) -> Result<Model> {
        if let Some(model) = self.models.get(&key) {
            return Ok(model);
        }
        let body = self.store.automaton(key).await?;
        let body = body.ok_or_else(|| Code::NotFound.because("the automaton has been deleted"))?;
        Ok(self.models.insert(key, self.stored_model(body).await?))
    }

    pub(in crate::server::session) async fn stored_model(&self, body: Vec<u8>) -> Result<Model> {
        self.compute(move |reader| model_from_bytes(&body, reader.budget)).await
    }
}

pub(crate) fn not_found(what: &str, id: &str) -> Error {
    Code::NotFound.because(format!("there is no {what} with the id {}", quote(id)))
}
