//! A bound on a search that is worth only so much. It counts operations, so a result does not depend on a clock.

use std::cell::Cell;

use crate::budget::Budget;
use crate::error::Result;

pub(crate) struct Quota<'a> {
    left: Cell<usize>,
    pub budget: Budget<'a>,
}

impl<'a> Quota<'a> {
    /// For a user who has asked for an explanation: a second or two with long integers.
    pub const ON_REQUEST: usize = 20_000_000;

    pub fn new(operations: usize, budget: Budget<'a>) -> Self {
        Self { left: Cell::new(operations), budget }
    }

    pub fn left(&self) -> usize {
        self.left.get()
    }

    /// Spends `operations`, and says whether enough were left.
    pub fn spend(&self, operations: usize) -> Result<bool> {
        self.budget.check()?;
        let left = self.left.get().checked_sub(operations);
        self.left.set(left.unwrap_or(0));
        Ok(left.is_some())
    }

    /// Divides what is left into equal `parts`, and takes one away.
    pub fn part(&self, parts: usize) -> Self {
        let share = self.left.get() / parts;
        self.left.set(self.left.get() - share);
        Self::new(share, self.budget)
    }
}
