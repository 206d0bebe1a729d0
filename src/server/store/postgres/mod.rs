//! PostgreSQL, over links that may go silent at any time.

mod commit;
mod connections;
mod listen;
mod roots;
mod start;
mod url;

pub(super) use connections::Connections;
pub(super) use listen::{CHANNEL, listen};
pub(super) use start::open;
