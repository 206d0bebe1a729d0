//! AT&T text: `from to label [label] [weight]` for an arc, and `state [weight]` for a final state.
//!
//! Its writers differ on what a label means and on where a word starts. So the dialect is decided for the whole file,
//! and gives the [`Rules`](build::Rules) by which every line is read.

mod build;
mod hfst;
mod k2;
mod lines;
mod openfst;
mod read;
mod symbols;
mod write;

pub(super) use read::read;
pub(super) use write::{symbol_table, write_foma, write_hfst, write_openfst};
