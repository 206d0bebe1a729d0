//! Durable sessions, facts and automata, in SQLite or PostgreSQL. It keeps bytes, and does not read them.
//!
//! One SQL text serves both databases. Every failure becomes [`Code::Unavailable`](crate::Code::Unavailable).

mod automata;
mod database;
mod history;
mod ids;
mod migrations;
mod postgres;
mod sessions;
mod sqlite;

pub(crate) use database::Store;
pub(crate) use history::{Commit, EventBatch, Listing, Proposal};
pub(crate) use ids::new_id;
pub(crate) use sessions::Head;
