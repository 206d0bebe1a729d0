//! The subcommands, each with its flags.

mod files;
mod learn;
mod serve;
mod sessions;

pub(crate) use files::{Convert, Equiv, Eval};
pub(crate) use learn::Learn;
pub(crate) use serve::{Health, Serve};
pub(crate) use sessions::Sessions;
