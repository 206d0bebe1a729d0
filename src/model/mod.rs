//! Words, weighted automata and machines, and [`Model`], which is any one of them.
//!
//! Types are hidden once, behind three public ones: a [`ModelKind`], a [`Model`] and an [`Answer`]. The data behind them
//! stays typed. An answer is parsed when it arrives, and printed when someone reads it.

mod answer;
mod any_model;
mod assemble;
mod bit_registers;
pub(crate) mod checksum;
mod commonest;
mod comparison;
pub(crate) mod distribution;
mod facts;
mod form;
mod framed;
mod graph;
mod guarantee;
mod kind;
mod kind_name;
mod labels;
pub(crate) mod machine;
mod shape;
mod simplest;
mod spelling;
mod tally;
pub(crate) mod weighted;
pub(crate) mod word;

pub use answer::Answer;
pub use any_model::Model;
pub(crate) use any_model::{Oracle, Structure, Teacher};
pub(crate) use bit_registers::BitRegisters;
pub(crate) use commonest::commonest;
pub use comparison::Difference;
pub use distribution::Distribution;
pub(crate) use facts::{Fact, Facts};
pub(crate) use graph::{EPSILON_SYMBOL, Edge, Graph};
pub use guarantee::Guarantee;
pub(crate) use kind::AnswerForm;
pub use kind::ModelKind;
#[cfg(feature = "server")]
pub(crate) use kind::answer_error;
pub(crate) use kind_name::{KindName, ModelType, Tables};
pub(crate) use labels::NUMBER_LABEL;
pub(crate) use shape::{MOST_NUMBERS, Shape, WIDEST_FIELD, tuple_parts, tuple_text};
pub(crate) use spelling::Spelling;
pub(crate) use tally::Tally;

#[cfg(any(feature = "server", test, fuzzing))]
pub(crate) use kind_name::FAMILIES;
#[cfg(feature = "server")]
pub(crate) use {answer::Content, kind_name::SemiringFamily};
