//! PostgreSQL, over links that may go silent at any time.

mod connections;
mod listen;
mod start;
mod url;

pub(super) use connections::{Connections, PATIENCE};
pub(super) use listen::{CHANNEL, listen};
pub(super) use start::open;
