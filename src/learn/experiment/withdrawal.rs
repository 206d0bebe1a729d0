//! Takes back the rest of a batch of tests, once one of its answers has refuted the hypothesis.

use super::snapshot::Phase;
use super::state::Experiment;
use crate::error::Result;
use crate::learn::active::{Context, Halt, Step};

impl Experiment {
    /// Whether one answer to the open question may refute the hypothesis. A vote or an outlier does not.
    fn is_refutable(&self) -> bool {
        let options = &self.problem.options;
        let is_testing = matches!(self.snapshot.phase, Phase::Testing(_)) && self.snapshot.claimed.is_none();
        is_testing && self.snapshot.asked && !self.snapshot.open.is_empty() && !options.unreliable && !options.outliers
    }

    /// For each word of the open question, the one answer that does not refute the hypothesis. There are none unless
    /// the question can be withdrawn, and its answers are exact.
    #[cfg(feature = "server")]
    pub fn predictions(&mut self, budget: crate::Budget) -> Result<Vec<crate::Answer>> {
        let is_predictable = self.is_refutable() && self.problem.kind.inexact().is_none();
        match &mut self.hypothesis {
            Some(hypothesis) if is_predictable => hypothesis.predict(&self.snapshot.open, budget),
            _ => Ok(Vec::new()),
        }
    }

    pub(super) fn withdraw_if_refuted(&mut self, context: &Context) -> Result<()> {
        if !self.is_refutable() {
            return Ok(());
        }
        match self.is_refuted(context) {
            Ok(true) | Err(Halt::Reopen(_)) => self.snapshot.withdraw(),
            Err(Halt::Fail(error)) => return Err(error),
            Ok(false) | Err(Halt::Need(_)) => {}
        }
        Ok(())
    }

    fn is_refuted(&mut self, context: &Context) -> Step<bool> {
        if self.hypothesis.is_none() {
            self.build_hypothesis(context)?;
        }
        let Some(hypothesis) = &mut self.hypothesis else { return Ok(false) };
        Ok(hypothesis.unchecked_mistake(&mut *self.learner, &self.snapshot.table, context)?.is_some())
    }
}
