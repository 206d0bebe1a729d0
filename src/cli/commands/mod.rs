//! The subcommands, each with its flags.

mod backup;
mod equiv;
mod explain;
mod files;
mod fit;
mod learn;
mod score;
mod serve;
mod sessions;

pub(crate) use backup::Backup;
pub(crate) use equiv::Equiv;
pub(crate) use explain::Explain;
pub(crate) use files::{Convert, Eval};
pub(crate) use fit::FitCommand;
pub(crate) use learn::Learn;
pub(crate) use score::{Generate, ScoreCommand};
pub(crate) use serve::{Health, Serve};
pub(crate) use sessions::Sessions;
#[cfg(any(test, fuzzing))]
pub(super) use {learn::letters, sessions::age};
