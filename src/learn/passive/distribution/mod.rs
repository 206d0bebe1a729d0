//! Fits a probabilistic automaton to words.
//!
//! A `pass` over the `corpus` counts how often each weight is used, and an `estimate` turns the counts into weights:
//! that is `training`. Each of the `rounds` trains an automaton with more states than it needs, and by `resizing` merges
//! them again. After `smoothing`, the `search` takes a `mixture` of those automata and of an `ngram`.

mod corpus;
mod estimate;
mod fitted;
mod lanes;
mod matrices;
mod mixture;
mod ngram;
mod pass;
mod resizing;
mod rounds;
mod saved;
mod search;
mod smoothing;
mod split;
mod training;

pub use fitted::fit_distribution;
#[cfg(feature = "server")]
pub(crate) use search::DistributionSearch;
