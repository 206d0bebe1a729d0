//! A user's black box as the teacher of a session.

mod process;
mod workers;

pub(crate) use process::{BlackBox, Program};
pub(crate) use workers::Workers;
