//! Words, weighted automata and machines.

pub(crate) mod machine;
pub(crate) mod weighted;
pub(crate) mod word;
