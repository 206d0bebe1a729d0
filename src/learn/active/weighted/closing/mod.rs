//! The ways of closing a table: one for each class of semiring, and the paper's.

pub(super) mod counterexample;
pub(super) mod field;
pub(super) mod floats;
pub(super) mod paper;
pub(super) mod solved;
pub(super) mod spanning;
