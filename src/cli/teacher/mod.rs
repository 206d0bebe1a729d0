//! A user's black box as the teacher of a session.

mod link;
mod process;
mod program;
mod system;
mod workers;

pub(crate) use program::Program;
pub(crate) use workers::Workers;
