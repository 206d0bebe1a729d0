//! Checks a hypothesis by membership questions, where no teacher answers equivalence questions.

mod dead_ends;
mod suite;
mod words;

pub(crate) use dead_ends::DeadEnds;
pub(crate) use suite::{Cursor, Outcome, Suite, check_affordable};
pub(crate) use words::TestWords;
