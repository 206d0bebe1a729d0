//! The command line: a thin front end over the service and the formats.
//! This module is public for the binary's sake, and is no part of the library's promise.

mod backend;
mod columns;
mod commands;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod input;
mod output;
mod progress;
mod run;
mod teacher;
mod terminal;
mod token;
mod values;

pub use crate::memory::Counting;
pub use run::main;
