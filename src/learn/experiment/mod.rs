//! The dialogue between a learner and its teacher, the same for every kind of model.
//!
//! Invariant: a step that is interrupted, or repeated before its question is answered, changes
//! nothing that matters; and no result contradicts a known fact.

mod advice;
mod asking;
mod divergence;
mod event;
mod parts;
mod phases;
mod snapshot;

pub(crate) use event::{Basis, Event};
pub(crate) use parts::Conversation;
pub(crate) use snapshot::{Snapshot, Stage};
