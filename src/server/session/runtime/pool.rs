//! Runs algebra off the async threads, fairly and within limits.
//!
//! A job starts in the quick lane. If it runs long, its next check of the budget moves it to the
//! heavy lane, where jobs take turns. So light work never waits for heavy work.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::time::{Duration, Instant};

use prometheus_client::metrics::counter::Counter;
use tokio::runtime::Handle;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio_util::sync::CancellationToken;

use crate::error::{Code, Error, Result};
use crate::interrupt::{Guard, SharedCheck, guarded};
use crate::limits::MemoryLimit;
use crate::memory;

/// How long a job may run in the quick lane, and how long at a time in the heavy one.
pub(super) const QUICK_TURN: Duration = Duration::from_millis(20);
const HEAVY_TURN: Duration = Duration::from_millis(250);
/// Each job holds one of tokio's 512 threads, also while it waits for its turn. These bounds keep within them.
const MOST_CORES: usize = 48;
const QUICK_JOBS_A_CORE: usize = 4;
const MOST_WAITING: usize = 256;
/// Work on more items than this would hold up the other tasks of an async thread.
const MOST_ITEMS_IN_PLACE: usize = 4096;

/// After a job that has taken longer, it is worth giving the memory that it has freed back to the system.
const LONG_JOB: Duration = Duration::from_millis(200);

/// Each type of task compiles much of tokio again, so all jobs have one type of output.
pub(super) type AnyOutput = Box<dyn Any + Send>;
type Job = Box<dyn FnOnce(&Meter) -> Result<AnyOutput> + Send>;

pub(super) fn typed_output<T: 'static>(output: AnyOutput) -> T {
    *output.downcast().expect("an output has the type that its job gave it")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lane {
    Quick,
    Heavy,
}

#[derive(Clone)]
pub(super) struct Pool {
    quick: Arc<Semaphore>,
    heavy: Arc<Semaphore>,
    waiting: Arc<Semaphore>,
    /// What one job may allocate.
    memory: MemoryLimit,
    seconds_spent: Counter<f64, AtomicU64>,
}

/// What one job may use.
pub(super) struct Allowance {
    pub seconds: f64,
    /// The error when they are used up.
    pub timeout: Error,
    pub cancel: CancellationToken,
    /// Where it starts.
    pub lane: Lane,
}

/// Holds a running job to its allowance.
pub(crate) struct Meter {
    pool: Pool,
    allowance: Allowance,
    bytes_at_start: isize,
    permit: RefCell<Option<OwnedSemaphorePermit>>,
    lane: Cell<Lane>,
    turn_start: Cell<Instant>,
    earlier_turns: Cell<Duration>,
}

impl Pool {
    pub fn new(memory: MemoryLimit, seconds_spent: Counter<f64, AtomicU64>) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_CORES);
        Self {
            quick: Arc::new(Semaphore::new(QUICK_JOBS_A_CORE * cores)),
            heavy: Arc::new(Semaphore::new(cores)),
            waiting: Arc::new(Semaphore::new(MOST_WAITING)),
            memory,
            seconds_spent,
        }
    }

    /// A panic in `job` is an error, and harms nothing else.
    pub async fn run(&self, allowance: Allowance, job: Job) -> Result<AnyOutput> {
        let permit = self.enter(allowance.lane, &allowance.cancel).await?;
        let pool = self.clone();
        let span = tracing::Span::current();
        let finished = tokio::task::spawn_blocking(move || {
            let meter = Rc::new(Meter::start(pool, allowance, permit));
            let result = span.in_scope(|| guarded(meter.clone(), || job(&meter)).flatten());
            meter.pool.seconds_spent.inc_by(meter.spent().as_secs_f64());
            if meter.spent() > LONG_JOB {
                return_free_memory();
            }
            result
        });
        finished
            .await
            .map_err(|fault| Code::Internal.because(format!("a fault in wfalearn ended the computation: {fault}")))?
    }

    async fn enter(&self, lane: Lane, cancel: &CancellationToken) -> Result<OwnedSemaphorePermit> {
        let permits = match lane {
            Lane::Quick => self.quick.clone(),
            Lane::Heavy => self.heavy.clone(),
        };
        match cancel.run_until_cancelled(permits.acquire_owned()).await {
            Some(Ok(permit)) => Ok(permit),
            _ => Err(cancelled()),
        }
    }
}

impl Meter {
    fn start(pool: Pool, allowance: Allowance, permit: OwnedSemaphorePermit) -> Self {
        Self {
            pool,
            lane: Cell::new(allowance.lane),
            allowance,
            bytes_at_start: memory::held(),
            permit: RefCell::new(Some(permit)),
            turn_start: Cell::new(Instant::now()),
            earlier_turns: Cell::default(),
        }
    }

    /// The time that it has run, and not waited.
    pub fn spent(&self) -> Duration {
        self.earlier_turns.get() + self.turn_start.get().elapsed()
    }

    /// Fails if the job must stop. It may also wait here for its next turn.
    pub fn check(&self) -> Result<()> {
        let this_turn = self.turn_start.get().elapsed();
        if (self.earlier_turns.get() + this_turn).as_secs_f64() > self.allowance.seconds {
            return Err(self.allowance.timeout.clone());
        }
        let bytes = memory::held().wrapping_sub(self.bytes_at_start).max(0);
        self.pool.memory.check("the computation", bytes as usize)?;
        let turn = match self.lane.get() {
            Lane::Quick => QUICK_TURN,
            Lane::Heavy => HEAVY_TURN,
        };
        if this_turn > turn { self.wait_for_next_turn() } else { Ok(()) }
    }

    fn wait_for_next_turn(&self) -> Result<()> {
        self.earlier_turns.set(self.spent());
        let place_in_queue = self.pool.waiting.try_acquire();
        if place_in_queue.is_ok() {
            drop(self.permit.take());
            let permit = Handle::current().block_on(self.pool.enter(Lane::Heavy, &self.allowance.cancel))?;
            self.permit.replace(Some(permit));
        } else if self.lane.get() == Lane::Quick {
            return Err(Code::Unavailable.because("the server has too much to compute, so send the request again"));
        }
        self.lane.set(Lane::Heavy);
        self.turn_start.set(Instant::now());
        if self.allowance.cancel.is_cancelled() { Err(cancelled()) } else { Ok(()) }
    }
}

impl Guard for Meter {
    fn check(&self) -> Result<()> {
        Meter::check(self)
    }

    fn for_helpers(&self) -> SharedCheck {
        let seconds_left = self.allowance.seconds - self.spent().as_secs_f64();
        let start = Instant::now();
        let timeout = self.allowance.timeout.clone();
        let cancel = self.allowance.cancel.clone();
        Arc::new(move || {
            if start.elapsed().as_secs_f64() > seconds_left {
                return Err(timeout.clone());
            }
            if cancel.is_cancelled() { Err(cancelled()) } else { Ok(()) }
        })
    }
}

fn cancelled() -> Error {
    Code::Cancelled.because("the computation was cancelled")
}

/// Runs work on this many `items` in place, and first lets other tasks leave this thread if they are many.
pub(crate) fn blocking_if_large<T>(items: usize, work: impl FnOnce() -> T) -> T {
    if items > MOST_ITEMS_IN_PLACE { tokio::task::block_in_place(work) } else { work() }
}

/// glibc keeps what a thread has freed for that thread, and the next job may run on another.
pub(super) fn return_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        unsafe extern "C" {
            safe fn malloc_trim(padding: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}
