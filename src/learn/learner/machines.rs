//! Learns a Mealy machine, a Moore machine or a DFA: in one call, or step by step.

use super::any::ModelLearner;
use crate::budget::Budget;
use crate::error::Result;
use crate::learn::options::Options;
use crate::model::Answer;
use crate::model::machine::{Machine, MachineKind};
use crate::model::word::{Alphabet, Symbol};

/// Learns a system that gives one output for each input. `system` runs a word from a fresh start.
///
/// ```
/// // A door that opens only when it has just been unlocked.
/// let door = |word: &[&str]| {
///     let opens = |step: usize| word[step] == "push" && step > 0 && word[step - 1] == "unlock";
///     (0..word.len()).map(|step| if opens(step) { "opens" } else { "shut" }).collect::<Vec<_>>()
/// };
/// let machine = wfalearn::learn_mealy(&["unlock", "push"], door)?;
///
/// assert_eq!(machine.states(), 2);
/// assert_eq!(machine.outputs(&["push", "unlock", "push"])?, ["shut", "shut", "opens"]);
/// # Ok::<(), wfalearn::Error>(())
/// ```
///
/// The result is [`Guarantee::Tested`](crate::Guarantee::Tested). For other options, drive a [`MachineLearner`].
pub fn learn_mealy<T: AsRef<str>>(alphabet: &[&str], system: impl FnMut(&[&str]) -> Vec<T>) -> Result<Machine> {
    learn_machine(MachineKind::Mealy, alphabet, system)
}

/// Learns a function from words to labels, as [`learn_mealy`] learns a system.
pub fn learn_moore<T: AsRef<str>>(alphabet: &[&str], mut label: impl FnMut(&[&str]) -> T) -> Result<Machine> {
    learn_machine(MachineKind::Moore, alphabet, |word| vec![label(word)])
}

/// Learns which words a function accepts, as [`learn_mealy`] learns a system.
pub fn learn_dfa(alphabet: &[&str], mut accepts: impl FnMut(&[&str]) -> bool) -> Result<Machine> {
    learn_machine(MachineKind::Dfa, alphabet, |word| vec![if accepts(word) { "1" } else { "0" }])
}

fn learn_machine<T: AsRef<str>>(
    kind: MachineKind,
    alphabet: &[&str],
    mut black_box: impl FnMut(&[&str]) -> Vec<T>,
) -> Result<Machine> {
    let alphabet = Alphabet::new(alphabet.iter().copied())?;
    let mut learner = MachineLearner::new(kind, alphabet, Options::testing())?;
    let result = learner.0.run(|word| Answer::outputs(black_box(word)))?;
    Ok(result.as_machine().expect("the result is a machine").clone())
}

/// A learner of machines that is driven step by step, as a [`Learner`](crate::Learner) is.
pub struct MachineLearner(pub(crate) ModelLearner);

impl MachineLearner {
    /// Fails for the paper's algorithm, which learns weighted automata only.
    pub fn new(kind: MachineKind, alphabet: Alphabet, options: Options) -> Result<Self> {
        let mut learner = ModelLearner::new(kind.into(), alphabet, options)?;
        learner.suggests_kinds = false;
        Ok(Self(learner))
    }

    /// Lets a machine that is thought to be close, such as the last version, steer the questions.
    /// Nothing in it is taken as fact. Its symbols are matched by name.
    pub fn set_reference(&mut self, reference: &Machine, budget: Budget) -> Result<()> {
        self.0.set_reference(&reference.clone().into(), budget)
    }

    /// Records an answer, asked for or not: an output for each symbol from a Mealy machine, and otherwise one.
    /// An answer that contradicts an earlier one is refused.
    pub fn observe(&mut self, word: &[Symbol], outputs: &[impl AsRef<str>]) -> Result<()> {
        self.0.observe(word, Answer::outputs(outputs))
    }

    /// The hypothesis in question, or the result.
    pub fn hypothesis(&self) -> Option<&Machine> {
        self.0.hypothesis()?.as_machine()
    }

    super::shared::shared_methods!();
}
