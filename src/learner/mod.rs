//! The learner: answers in, next question out. It is deterministic and does no I/O.
//!
//! [`Learner`] is the dialogue, the same for every algorithm: close the table, propose a
//! hypothesis, have it checked, take the counterexample. A strategy is one way of closing a table.
//! Its whole state is a [`Table`] of words; what it computes from them is a cache. When it lacks a
//! weight it halts with the words that it needs, and starts that step again once they are known.

mod algebra;
mod analysis;
mod block;
mod grid;
mod machine;
mod options;
mod paper;
mod pivoted;
mod probe;
mod skeleton;
mod snapshot;
mod solved;
mod spanning;
mod strategy;
mod suite;

pub(crate) use algebra::Promises;
pub use algebra::{Algebra, Guarantee};
pub(crate) use machine::Event;
pub use machine::{Learner, Question};
pub use options::{Algorithm, Equivalence, Options, Testing};
pub(crate) use snapshot::Snapshot;
pub use snapshot::Stats;

use crate::semiring::Semiring;
use crate::{Alphabet, Automaton, Budget, Result};

/// Learns `black_box` from its weights alone.
///
/// The result is [`Guarantee::Tested`]: it was right on some thousands of words. For other options,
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
        words.iter().try_for_each(|word| learner.observe(word, black_box(&alphabet.spell(word))))?;
    }
    learner.hypothesis().cloned().ok_or_else(|| crate::Code::NoHypothesis.because("learning ended without a result"))
}
