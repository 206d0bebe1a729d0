//! One run of expectation-maximisation: `training` repeats a pass and an `estimate`, and `resizing` changes the states.

mod estimate;
mod resizing;
mod saved;
mod training;

#[cfg(test)]
pub(super) use estimate::weights_of;
pub(super) use estimate::{TargetChoice, cost_of};
pub(super) use resizing::{random_counts, reduce, split};
pub(super) use saved::{FEWEST_USES, SavedRun};
pub(super) use training::{Trained, Trainer};
