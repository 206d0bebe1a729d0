//! Runs learners against teachers, with limits, leases and persistence.
//!
//! The [`Service`] takes and gives the types of [`wire`](super::wire), so that REST, WebSocket and the command line share
//! every line of it. The store is the truth. Memory holds a copy of the sessions in use, and that copy changes only
//! after the store has taken the change.

mod api;
mod runtime;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use api::{Created, Listed, Page, QuestionReply, QuestionRequest, Subject};
pub(crate) use runtime::{Freshness, Service, Takeover};
pub(crate) use state::LONE_WORDS;
