//! How a long computation is told to stop, without knowing about clocks or threads.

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
        use rayon::prelude::*;
        const WORTH_THREADS: usize = 1 << 17;
        const BETWEEN_CHECKS: usize = 1 << 22;
        let mut results = Vec::with_capacity(items.len());
        for chunk in items.chunks((BETWEEN_CHECKS / cost.max(1)).max(rayon::current_num_threads())) {
            self.check()?;
            if chunk.len() > 1 && chunk.len().saturating_mul(cost) >= WORTH_THREADS {
                let share = |items: &[T]| memory::on_behalf(|| items.iter().map(&f).collect::<Vec<_>>());
                let size = chunk.len().div_ceil(4 * rayon::current_num_threads());
                for (mapped, bytes) in chunk.par_chunks(size).map(share).collect::<Vec<_>>() {
                    memory::charge(bytes);
                    results.extend(mapped);
                }
            } else {
                results.extend(chunk.iter().map(&f));
            }
        }
        Ok(results)
    }
}
