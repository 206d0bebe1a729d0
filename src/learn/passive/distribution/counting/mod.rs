//! How often each weight is used: a `pass` multiplies `matrices` along a `corpus`, several `lanes` at a time.

mod corpus;
mod lanes;
mod matrices;
mod pass;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(super) use corpus::{Corpus, first_words};
pub(super) use matrices::{SymbolMatrices, add_scaled, sum};
pub(super) use pass::expect;
