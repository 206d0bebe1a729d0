//! Learns a Rust function in one call.

use super::dialogue::Learner;
use super::options::{Equivalence, Options, Testing};
use super::question::Question;
use super::weighted::Algebra;
use crate::automaton::Automaton;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::semiring::Semiring;
use crate::word::Alphabet;

/// Learns `black_box` from its weights alone.
///
/// The result is [`Guarantee::Tested`](super::Guarantee::Tested): it was right on over a thousand words. For other options,
/// or to answer equivalence questions, drive a [`Learner`].
pub fn learn<S: Semiring>(
    algebra: impl Into<Algebra<S>>,
    alphabet: &[&str],
    mut black_box: impl FnMut(&[&str]) -> S::Weight,
) -> Result<Automaton<S>> {
    let alphabet = Alphabet::new(alphabet.iter().copied())?;
    let options = Options { equivalence: Equivalence::Testing(Testing::default()), ..Options::default() };
    let mut learner = Learner::new(algebra, alphabet.clone(), options)?;
    while let Question::Membership(words) = learner.step(Budget::unlimited())? {
        for word in words.iter() {
            learner.observe(word, black_box(&alphabet.spell(word)))?;
        }
    }
    learner.hypothesis().cloned().ok_or_else(|| Code::NoHypothesis.because("learning ended without a result"))
}
