//! Learners that ask.

pub(crate) mod lone;
mod machine;
mod problem;
mod table;
mod weighted;

pub(crate) use machine::{DEFAULT_MACHINE_STATES, TreeMethod};
pub(crate) use problem::Problem;
pub(crate) use table::ObservationTable;
pub use weighted::Algebra;
pub(crate) use weighted::{Promises, TableMethod};
