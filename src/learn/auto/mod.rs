//! Finds the kind of model from the answers.
//!
//! A `survey` asks a few words. Each answer is a `literal`, and each `reading` of those has a `profile`. That gives the
//! `candidates`, with a `modulus` or with the fields of `checksums` if they show. In the `search` the candidates take
//! `turns` on the same answers, with twice the states each time, while there is `patience`. A result is then held against
//! the others in a `rehearsal`, which asks nothing. The same parts give `advice` when a named kind meets a limit.

mod advice;
mod candidates;
mod checksums;
mod choice;
mod fitting;
mod literal;
mod modulus;
mod patience;
mod profile;
mod reading;
mod record;
mod rehearsal;
mod search;
mod survey;
#[cfg(test)]
mod tests;
mod turns;

pub(crate) use advice::suggest_kind;
pub(crate) use choice::Choice;
pub(crate) use search::KindSearch;

#[cfg(feature = "server")]
pub(crate) use choice::Candidate;
