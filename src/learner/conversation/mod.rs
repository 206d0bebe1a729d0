//! The dialogue between a learner and its teacher, the same for every kind of model.
//!
//! Invariant: a step that is interrupted, or repeated before its question is answered, changes
//! nothing that matters; and no result contradicts a known fact.

mod asking;
mod parts;
mod phases;

pub(crate) use parts::Conversation;
