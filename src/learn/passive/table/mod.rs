//! Fits a weighted automaton to a table of words and values.
//!
//! Some `rows` are held out. For the rest there are several `methods`. The values may be a sum over the `factors` of
//! their words. Otherwise they are part of a `hankel` matrix, whose `completion` is an automaton over a field. Each of
//! the `kinds` that could give the values is tried, and the smallest model that is right on every row wins.

mod completion;
mod factors;
mod fitted;
mod hankel;
mod kinds;
mod methods;
mod rows;

pub use fitted::fit_table;
