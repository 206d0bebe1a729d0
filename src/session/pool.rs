//! Runs algebra off the async threads, fairly and within limits.
//!
//! A job starts in the quick lane. If it runs long, its next check of the budget moves it to the
//! heavy lane, where jobs take turns. So light work never waits for heavy work.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::runtime::Handle;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio_util::sync::CancellationToken;

use super::Service;
use crate::format::Reader;
use crate::limits::exceeded;
use crate::{Budget, Code, Error, Result, memory};

pub(super) const QUICK: Duration = Duration::from_millis(20);
const TURN: Duration = Duration::from_millis(250);
/// Each job that waits for its turn holds a thread, and tokio has 512.
const MOST_WAITING: usize = 256;

#[derive(Clone)]
pub(super) struct Pool {
    quick: Arc<Semaphore>,
    heavy: Arc<Semaphore>,
    waiting: Arc<Semaphore>,
}

pub(super) struct Allowance {
    pub seconds: f64,
    /// The error when they are used up.
    pub late: Error,
    pub cancel: CancellationToken,
    /// Whether the job is expected to run long.
    pub heavy: bool,
}

pub(super) struct Meter {
    pool: Pool,
    allowance: Allowance,
    mebibytes: u32,
    held: isize,
    permit: RefCell<Option<OwnedSemaphorePermit>>,
    heavy: Cell<bool>,
    turn: Cell<Instant>,
    earlier: Cell<Duration>,
}

fn cancelled() -> Error {
    Code::Cancelled.because("the computation was cancelled")
}

impl Pool {
    pub fn new() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(48);
        let [quick, heavy, waiting] = [4 * cores, cores, MOST_WAITING].map(|permits| Arc::new(Semaphore::new(permits)));
        Self { quick, heavy, waiting }
    }

    async fn enter(&self, heavy: bool, cancel: &CancellationToken) -> Result<OwnedSemaphorePermit> {
        let permit = if heavy { &self.heavy } else { &self.quick }.clone().acquire_owned();
        cancel.run_until_cancelled(permit).await.and_then(Result::ok).ok_or_else(cancelled)
    }
}

impl Meter {
    /// The time that it has run, and not waited.
    pub fn spent(&self) -> Duration {
        self.earlier.get() + self.turn.get().elapsed()
    }

    pub fn check(&self) -> Result<()> {
        let running = self.turn.get().elapsed();
        if (self.earlier.get() + running).as_secs_f64() > self.allowance.seconds {
            return Err(self.allowance.late.clone());
        }
        if memory::held().wrapping_sub(self.held) >> 20 >= self.mebibytes as isize {
            let detail = exceeded("the computation needs more memory", "max-memory", self.mebibytes).detail + " MiB";
            return Err(Code::MemoryLimit.because(detail));
        }
        if running > if self.heavy.get() { TURN } else { QUICK } { self.queue() } else { Ok(()) }
    }

    fn queue(&self) -> Result<()> {
        self.earlier.set(self.spent());
        let place = self.pool.waiting.try_acquire();
        if place.is_ok() {
            self.permit.take();
            self.permit.replace(Some(Handle::current().block_on(self.pool.enter(true, &self.allowance.cancel))?));
        } else if !self.heavy.get() {
            return Err(Code::Unavailable.because("the server has too much to compute, so send the request again"));
        }
        self.heavy.set(true);
        self.turn.set(Instant::now());
        if self.allowance.cancel.is_cancelled() { Err(cancelled()) } else { Ok(()) }
    }
}

impl Service {
    /// A panic in `job` is an error, and harms nothing else.
    pub(super) async fn run<T: Send + 'static>(
        &self,
        allowance: Allowance,
        job: impl FnOnce(&Meter) -> T + Send + 'static,
    ) -> Result<T> {
        let permit = self.pool.enter(allowance.heavy, &allowance.cancel).await?;
        let (pool, mebibytes, seconds, span) =
            (self.pool.clone(), self.limits.max_memory, self.metrics.computing.clone(), tracing::Span::current());
        let finished = tokio::task::spawn_blocking(move || {
            let (permit, heavy, turn) = (Some(permit).into(), allowance.heavy.into(), Instant::now().into());
            let meter = Meter {
                pool,
                allowance,
                mebibytes,
                held: memory::held(),
                permit,
                heavy,
                turn,
                earlier: Cell::default(),
            };
            let result = span.in_scope(|| job(&meter));
            seconds.inc_by(meter.spent().as_secs_f64());
            result
        });
        finished
            .await
            .map_err(|fault| Code::Internal.because(format!("a fault in wfalearn ended the computation: {fault}")))
    }

    /// Computes for one request, and stops if nobody waits for it any more.
    pub(super) async fn compute<T: Send + 'static>(
        &self,
        job: impl FnOnce(Reader) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (limits, cancel) = (self.limits, CancellationToken::new());
        let _abandon = cancel.clone().drop_guard();
        let seconds = limits.max_request_seconds;
        let late = Code::TimeLimit
            .because(exceeded("the request needs more computing time", "max-request-seconds", seconds).detail);
        let job = move |meter: &Meter| job(Reader { limits: &limits, budget: Budget::new(&|| meter.check()) });
        self.run(Allowance { seconds, late, cancel, heavy: false }, job).await?
    }
}
