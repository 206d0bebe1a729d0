//! The observation table, and the ways of closing it.
//!
//! A [`Strategy`](strategy::Strategy) is one such way. Its whole state is a table of words; what it computes from
//! them is a cache. When it lacks a weight it halts with the words that it needs, and starts that step
//! again once they are known. An [`Algebra`] holds the strategies that a semiring allows.

mod algebra;
mod classes;
mod closing;
mod context;
mod graph;
mod insight;
mod method;
mod readable;
mod reference;
mod strategy;

pub use algebra::Algebra;
pub(crate) use algebra::Promises;
pub(crate) use method::TableMethod;
