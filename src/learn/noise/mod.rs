//! Which answers to doubt, and when to believe one.
//!
//! A learner's facts are only the answers that win their `votes`, so the ways of learning know nothing of errors.
//! A test that agrees with the hypothesis is asked once, and never becomes a fact. A word that the table needs is
//! asked until one answer leads, and one that would create a state gets the largest lead. When a belief is overturned,
//! the table is built again from the others (Ferreira, Henry, da Silva and Silva, 2023).
//!
//! Some disagreement is no error. Where a Mealy machine's reply varies at one place (`variation`), its replies become one
//! class (`classes`), and the result has their `shares`. That holds unless the next state varies too (`dependence`).

mod beliefs;
mod classes;
mod dependence;
mod jitter;
mod outlook;
mod rate;
mod repeats;
mod report;
mod shares;
mod suspects;
mod variation;
mod votes;

pub(crate) use beliefs::Beliefs;
pub(crate) use repeats::Repeats;
pub(crate) use report::{Checks, NoiseReport};
pub(crate) use shares::{ReplyCounts, VaryingTransition};
