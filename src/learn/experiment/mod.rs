//! The loop that every kind of model shares: close the table, put the hypothesis forward, take the counterexample.
//!
//! Invariant: a step that is interrupted, or repeated before its question is answered, changes
//! nothing that matters; and no result contradicts a known fact.

mod advice;
mod divergence;
mod event;
mod hypothesis;
mod limits;
mod phases;
mod questions;
mod reference;
mod snapshot;
mod state;
mod suites;
mod withdrawal;

pub(crate) use event::Basis;
pub(crate) use limits::check_limit;
pub(crate) use reference::Reference;
pub(crate) use snapshot::Snapshot;
pub(crate) use state::Experiment;

#[cfg(feature = "server")]
pub(crate) use {event::Event, hypothesis::Mistake, snapshot::Phase};
