//! Fits a Mealy machine, a Moore machine or a DFA to a log.
//!
//! The `traces` make a `tree`. `red_blue` merges its nodes by their `evidence` and by the machine's `habits`, and the
//! `search` keeps the best of several such runs. `guesses` complete the machine.

mod evidence;
mod fitted;
mod guesses;
mod habits;
mod red_blue;
mod search;
mod traces;
mod tree;

pub use fitted::fit_machine;
pub(super) use fitted::machine_of;
