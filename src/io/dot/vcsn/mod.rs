//! Vcsn's dialect, and ours, which extends it.
//!
//! A label lists `<weight>letter`, and the weight one is left out. An edge from a point gives an initial weight, and an
//! edge to a point a final one. Vcsn names the alphabet and the semiring in `vcsn_context`. We add `wfalearn_semiring` and
//! `wfalearn_alphabet`. Where Vcsn lacks the semiring there is no context, and an awkward name is a JSON string.

mod context;
mod label;
mod letters;
mod read;
mod write;

pub(super) use read::{read, wrote};
pub(super) use write::write;
