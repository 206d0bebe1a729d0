//! `learn`: one session, from its start or from where it was left, to its result.

mod examples;
mod flags;
mod head_start;
mod pace;
mod report;
mod run;
mod start;
mod symbols;

pub(crate) use flags::Learn;
#[cfg(any(test, fuzzing))]
pub(in crate::cli) use symbols::letters;
