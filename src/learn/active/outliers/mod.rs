//! Fits a Moore machine or a DFA to a black box that is always wrong on a few words.
//!
//! Asking such a word again does not help, so nothing here rests on one answer.
//!
//! 1. A word that the machine contradicts is a counterexample only if it contradicts many of the word's `relatives` too
//!    (`inquiry`).
//! 2. The counterexample adds its prefixes and suffixes to an observation table, as in L*. Each successor goes to the
//!    nearest of the `rows`, which gives a machine that is too large and a little wrong.
//! 3. A local `search` redirects transitions and merges states, judged on every answer in the `sample`.
//!    The result takes the place of the last machine if it makes fewer errors for its size.

mod advice;
mod inquiry;
mod learner;
mod relatives;
mod rows;
mod sample;
mod search;

pub(crate) use advice::suggest_outliers;
pub(crate) use learner::OutlierLearner;
