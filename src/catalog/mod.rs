//! Turns a kind of model that is chosen at run time into a type, and hides that type again.
//!
//! Below this layer everything is generic. Above it an answer is its printed text, and there are four
//! objects: a [`ModelKind`] of model, a [`Model`] that answers words, a [`Dialogue`] that learns, and the [`Facts`].
//! `erased` has the traits behind them, which `weighted` and `machine` implement. `auto` chooses among them.

mod askings;
mod auto;
mod checkpoint;
mod choice;
mod dialogue;
mod document;
mod erased;
mod explanation;
mod fact_list;
mod facts;
mod graph;
mod kind;
mod learner;
mod machine;
mod model;
mod model_name;
mod spec;
mod undecided;
mod weighted;

pub(crate) use askings::{Asking, Askings};
pub(crate) use checkpoint::Checkpoint;
pub(crate) use choice::{Candidate, Spelling};
pub(crate) use dialogue::Dialogue;
pub(crate) use document::Document;
pub(crate) use erased::{Fact, Next, Oracle};
pub(crate) use explanation::{Explanation, InnerMachine};
pub(crate) use facts::Facts;
pub(crate) use graph::{Edge, Graph};
pub(crate) use kind::ModelKind;
pub(crate) use machine::{join_outputs, split_outputs};
pub(crate) use model::{Difference, Model};
pub(crate) use model_name::ModelType;
pub(crate) use spec::{FAMILIES, KindName, SemiringFamily, Tables};
