//! Finds the form in which a person would have written an automaton. A learner gives its result in that form.
//!
//! `basis` looks for a program's registers, `inside` for a protocol's states, and `recurrence` for a sequence's rule.
//! Each search has a bound on its [`Quota`], and may find nothing.

mod basis;
mod inside;
mod insight;
mod quota;
mod recurrence;
mod roots;

pub(crate) use basis::Numbers;
pub use inside::Combine;
pub(crate) use inside::{Inside, Judge, machine_inside};
pub(crate) use insight::Insight;
pub(crate) use quota::Quota;
pub use recurrence::Recurrence;
pub(crate) use roots::roots;
