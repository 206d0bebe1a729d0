//! How a long computation is told to stop, without knowing about clocks or threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicIsize, Ordering};

use crate::{Result, memory};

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

    /// Checks on every 256th `step`, for loops whose steps are tiny.
    pub(crate) fn tick(self, step: usize) -> Result<()> {
        if step.is_multiple_of(256) { self.check() } else { Ok(()) }
    }

    /// Maps `items` on several threads if their `cost` (in multiplications each) repays it.
    pub(crate) fn map<T: Sync, U: Send>(self, items: &[T], cost: usize, f: impl Fn(&T) -> U + Sync) -> Result<Vec<U>> {
        const WORTH_THREADS: usize = 1 << 17;
        const BETWEEN_CHECKS: usize = 1 << 22;
        let mut results = Vec::with_capacity(items.len());
        for chunk in items.chunks((BETWEEN_CHECKS / cost.max(1)).max(rayon::current_num_threads())) {
            self.check()?;
            if chunk.len() > 1 && chunk.len().saturating_mul(cost) >= WORTH_THREADS {
                let mut slots: Vec<Option<U>> = chunk.iter().map(|_| None).collect();
                share(&mut slots, |(index, slot)| *slot = Some(f(&chunk[index])));
                results.extend(slots.into_iter().flatten());
            } else {
                results.extend(chunk.iter().map(&f));
            }
        }
        Ok(results)
    }
}

/// Updates each item, on all threads. The caller works too, because waking a thread can take as long as the job.
pub(crate) fn share<T: Send>(items: &mut [T], update: impl Fn((usize, &mut T)) + Sync) {
    let (threads, bytes) = (rayon::current_num_threads().min(items.len()), AtomicIsize::new(0));
    let size = items.len().div_ceil(16 * threads.max(1)).max(1);
    let parts = Mutex::new((0..).step_by(size).zip(items.chunks_mut(size)));
    let next = || parts.lock().ok()?.next();
    let work = || std::iter::from_fn(next).flat_map(|(first, part)| (first..).zip(part)).for_each(&update);
    rayon::in_place_scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(|_| _ = bytes.fetch_add(memory::on_behalf(work), Ordering::Relaxed)));
        work();
    });
    memory::charge(bytes.into_inner());
}
