//! Turns a semiring chosen at run time into a type, and hides that type again.
//!
//! Below this layer everything is generic. Above it an answer is its printed text, and there are
//! three objects: a [`Kind`] of model, a [`Model`] that answers words, and a [`Dialogue`] that learns.
//! `erased` has the traits behind them, and `weighted` implements those for weighted automata.

mod checkpoint;
mod dialogue;
mod document;
mod erased;
mod graph;
mod kind;
mod model;
mod spec;
mod weighted;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use dialogue::Dialogue;
pub(crate) use document::Document;
pub(crate) use erased::{Fact, Next, Oracle};
pub(crate) use graph::{Edge, Graph};
pub(crate) use kind::Kind;
pub(crate) use model::{Difference, Model};
pub(crate) use spec::{FAMILIES, Family, Spec, Tables};
