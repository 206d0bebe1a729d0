//! Finds the kind of model from the answers.
//!
//! A [`survey`] asks a few words. Their [`reading`] gives the [`candidates`], with a [`modulus`] if one shows. In the
//! [`race`] these take turns on the same facts, with twice the states each time. A result is then held against the
//! others in a [`rehearsal`], which asks nothing. The same parts give [`advice`] when a named kind meets a limit.

mod advice;
mod candidates;
mod challenge;
mod modulus;
mod race;
mod reading;
mod record;
mod rehearsal;
mod survey;
#[cfg(test)]
mod tests;
mod turns;

pub(super) use advice::Adviser;
pub(super) use race::Race;
