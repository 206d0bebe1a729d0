//! Where a command's sessions live: in a database that it opens itself, or on a server.

mod json;
mod location;
mod remote;
mod sessions;

pub(crate) use location::{Database, Location};
pub(crate) use sessions::Backend;
