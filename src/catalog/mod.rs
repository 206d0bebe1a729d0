//! Turns a semiring chosen at run time into a type, and hides that type again.
//!
//! Below this layer everything is generic. Above it a weight is its printed text, and there are
//! three objects: a [`Kind`] of weight, a [`Model`] that weighs words, and a [`Dialogue`] that learns.

mod dialogue;
mod document;
mod kind;
mod model;
mod names;

pub(crate) use dialogue::{Checkpoint, Dialogue, Fact, Happening, Next, Outline};
pub(crate) use document::{Document, Edge, Graph};
pub(crate) use kind::Kind;
pub(crate) use model::{Model, Oracle};
pub(crate) use names::{EXAMPLES, Spec, Tables};
