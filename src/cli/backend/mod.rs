//! Where a command's sessions live: in a database that it opens itself, or on a server.

mod location;
mod remote;
mod replies;
mod sessions;

pub(crate) use location::{Database, Location};
pub(crate) use replies::{NoiseView, OpenQuestion, SessionView, parse_reply};
pub(crate) use sessions::Backend;
