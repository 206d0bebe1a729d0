//! The observation table, and the ways of closing it.
//!
//! A [`Strategy`] is one such way. Its whole state is a [`Table`] of words; what it computes from them
//! is a cache. When it lacks a weight it halts with the words that it needs, and starts that step
//! again once they are known. An [`Algebra`] holds the strategies that a semiring allows.

mod algebra;
mod classes;
mod context;
mod counterexample;
mod field;
mod floats;
mod graph;
mod paper;
mod solved;
mod spanning;
mod strategy;

pub use algebra::Algebra;
pub(crate) use algebra::{DEFAULT_MAX_STATES, Promises};
pub(crate) use context::Context;
pub(crate) use graph::state_graph;
pub(crate) use strategy::{Strategy, Table};
