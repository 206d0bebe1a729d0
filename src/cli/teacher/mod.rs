//! A user's black box as the teacher of a session.

mod link;
mod process;
mod program;
mod system;
mod timing;
mod workers;

pub(crate) use program::Program;
pub(crate) use timing::Timing;
pub(crate) use workers::Workers;
