//! `fast` over a field, and over a domain through a field.

mod block;
mod factored;
mod probe;
mod square;

pub(crate) use block::BlockLearner;
