//! Fits a probabilistic automaton to words.
//!
//! `runs` train an automaton by `counting` how often each weight is used. Each of the `rounds` trains one with more
//! states than it needs, and merges them again. After `smoothing`, the `search` takes a `mixture` of those automata and
//! of an `ngram`, as the words that the `split` holds out choose.

mod counting;
mod fitted;
mod mixture;
mod ngram;
mod rounds;
mod runs;
mod search;
mod smoothing;
mod split;

pub use fitted::fit_distribution;
#[cfg(feature = "server")]
pub(crate) use search::DistributionSearch;
