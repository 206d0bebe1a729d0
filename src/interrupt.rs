//! Ends arithmetic that has no [`Budget`](crate::Budget) to check.
//!
//! A semiring's operations cannot fail, yet one product or gcd of long weights may take minutes. So their long loops
//! [`poll`] the guard of their thread, and unwind to it if it says stop. With no guard, polling does nothing.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::Arc;

use crate::error::{Error, Result};

/// A check for the threads that help with a computation.
pub(crate) type SharedCheck = Arc<dyn Fn() -> Result<()> + Send + Sync>;

pub(crate) trait Guard {
    fn check(&self) -> Result<()>;
    fn for_helpers(&self) -> SharedCheck;
}

impl Guard for SharedCheck {
    fn check(&self) -> Result<()> {
        self()
    }

    fn for_helpers(&self) -> SharedCheck {
        self.clone()
    }
}

thread_local!(static GUARD: RefCell<Option<Rc<dyn Guard>>> = const { RefCell::new(None) });

/// Runs `work`, and gives the error of `guard` if that ends it. What `work` was changing is then of no use.
pub(crate) fn guarded<T>(guard: Rc<dyn Guard>, work: impl FnOnce() -> T) -> Result<T> {
    let outer = GUARD.replace(Some(guard));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    GUARD.set(outer);
    outcome.map_err(|payload| *payload.downcast::<Error>().unwrap_or_else(|panic| resume_unwind(panic)))
}

pub(crate) fn poll() {
    let guard = GUARD.with_borrow(Clone::clone);
    if let Some(Err(error)) = guard.map(|guard| guard.check()) {
        unwind(error);
    }
}

fn unwind(error: Error) {
    resume_unwind(Box::new(error));
}

/// The guard of this thread, on its way to others.
pub(crate) struct Handover(Option<SharedCheck>);

impl Handover {
    pub fn new() -> Self {
        Self(GUARD.with_borrow(|guard| guard.as_ref().map(|guard| guard.for_helpers())))
    }

    /// Runs `work` on a helping thread, whose scope passes the unwinding on.
    pub fn run(&self, work: impl FnOnce()) {
        match &self.0 {
            Some(check) => guarded(Rc::new(check.clone()), work).unwrap_or_else(unwind),
            None => work(),
        }
    }
}
