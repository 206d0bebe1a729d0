//! How a long computation is told to stop, without knowing about clocks or threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicIsize, Ordering};

use crate::error::Result;
use crate::interrupt::Handover;
use crate::memory;

/// A check reads a clock, which costs more than a tiny step.
const TICKS_BETWEEN_CHECKS: usize = 256;
/// Fewer multiplications are over before another thread has woken.
const WORTH_THREADS: usize = 1 << 17;
/// Multiplications between two checks, which take some milliseconds.
const BETWEEN_CHECKS: usize = 1 << 22;
/// Work is cut finer than one part a thread, so that a thread which wakes late holds nobody up.
const PARTS_A_THREAD: usize = 16;

/// A check that every long loop calls. An error from it ends the computation and loses nothing.
#[derive(Clone, Copy)]
pub struct Budget<'a>(&'a dyn Fn() -> Result<()>);

impl<'a> Budget<'a> {
    /// A budget that runs out when `check` fails.
    pub fn new(check: &'a dyn Fn() -> Result<()>) -> Self {
        Self(check)
    }

    /// A budget that never runs out.
    pub fn unlimited() -> Self {
        Self(&|| Ok(()))
    }

    /// Fails if the computation must stop.
    pub fn check(self) -> Result<()> {
        (self.0)()
    }

    /// Checks now and then, for loops whose steps are tiny.
    pub(crate) fn tick(self, step: usize) -> Result<()> {
        if step.is_multiple_of(TICKS_BETWEEN_CHECKS) { self.check() } else { Ok(()) }
    }

    /// Maps `items` on several threads if their `cost` (in multiplications each) repays it.
    pub(crate) fn map<T: Sync, U: Send>(self, items: &[T], cost: usize, f: impl Fn(&T) -> U + Sync) -> Result<Vec<U>> {
        self.map_places(items.len(), cost, &|place| f(&items[place]))
    }

    fn map_places<U: Send>(self, count: usize, cost: usize, f: &(dyn Fn(usize) -> U + Sync)) -> Result<Vec<U>> {
        let at_once = (BETWEEN_CHECKS / cost.max(1)).max(rayon::current_num_threads());
        let mut results = Vec::with_capacity(count);
        while results.len() < count {
            self.check()?;
            let first = results.len();
            let size = at_once.min(count - first);
            if size > 1 && size.saturating_mul(cost) >= WORTH_THREADS {
                let mut slots: Vec<Option<U>> = (0..size).map(|_| None).collect();
                share(&mut slots, &|(index, slot)| *slot = Some(f(first + index)));
                for result in slots.into_iter().flatten() {
                    results.push(result);
                }
            } else {
                results.extend((first..first + size).map(f));
            }
        }
        Ok(results)
    }
}

/// Updates each item, on several threads if their `cost` (in multiplications each) repays it.
pub(crate) fn update_all<T: Send>(items: &mut [T], cost: usize, update: impl Fn((usize, &mut T)) + Sync) {
    if items.len().saturating_mul(cost) >= WORTH_THREADS {
        share(items, &update);
    } else {
        items.iter_mut().enumerate().for_each(update);
    }
}

/// Updates each item, on all threads.
fn share<T: Send>(items: &mut [T], update: &(dyn Fn((usize, &mut T)) + Sync)) {
    let threads = rayon::current_num_threads().min(items.len());
    let size = items.len().div_ceil(PARTS_A_THREAD * threads.max(1)).max(1);
    let parts = Mutex::new(items.chunks_mut(size).enumerate());
    let next_part = || parts.lock().ok()?.next();
    on_threads(threads, &|| {
        while let Some((number, part)) = next_part() {
            for (place, item) in part.iter_mut().enumerate() {
                update((number * size + place, item));
            }
        }
    });
}

/// Runs `work` on this many threads. The caller is one of them, because waking a thread can take as long as the job.
fn on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    let bytes = AtomicIsize::new(0);
    let guard = Handover::new();
    rayon::in_place_scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|_| {
                bytes.fetch_add(memory::on_behalf(|| guard.run(work)), Ordering::Relaxed);
            });
        }
        work();
    });
    memory::charge(bytes.into_inner());
}
