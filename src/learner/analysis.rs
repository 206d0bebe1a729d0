//! Takes one suffix from a counterexample, by binary search (Rivest and Schapire, 1993).
//!
//! Let the hypothesis read the first i symbols and the teacher the rest: g(i) = Σ c[s]·f(s·w[i..]),
//! where c is the hypothesis's row after i symbols. Then g runs from the true weight to the
//! hypothesis's. Where it changes from i − 1 to i, the suffix w[i..] refutes a transition.

use super::strategy::Step;
use crate::automaton::{Automaton, Symbol, Word};
use crate::linear::{Side, Vector};
use crate::semiring::Semiring;
use crate::{Budget, Result};

pub(super) struct Split<'a, S: Semiring> {
    semiring: S,
    /// The prefix that each state stands for.
    states: &'a [Word],
    word: &'a [Symbol],
    rows: Vec<Vector<S::Weight>>,
}

impl<'a, S: Semiring> Split<'a, S> {
    pub fn new(hypothesis: &Automaton<S>, states: &'a [Word], word: &'a [Symbol], budget: Budget) -> Result<Self> {
        Ok(Self {
            semiring: hypothesis.semiring().clone(),
            states,
            word,
            rows: hypothesis.trace(Side::Row, word, budget)?,
        })
    }

    /// The states that the hypothesis is in after `i` symbols.
    pub fn support(&self, i: usize) -> impl Iterator<Item = usize> {
        self.rows[i].entries(&self.semiring).map(|(state, _)| state)
    }

    /// The words that g(i) needs.
    pub fn words(&self, i: usize) -> Vec<Word> {
        self.support(i).map(|state| [&self.states[state], &self.word[i..]].concat()).collect()
    }

    /// g(i).
    pub fn mixed(&self, i: usize, weigh: impl Fn(&[Word]) -> Step<Vec<S::Weight>>) -> Step<S::Weight> {
        let coefficients: Vec<_> = self.rows[i].entries(&self.semiring).map(|(_, c)| c.clone()).collect();
        Ok(self.semiring.dot(&coefficients, &weigh(&self.words(i))?))
    }

    /// An i such that `is_true` holds at i − 1 and not at i, given that it holds at `low` and not at `high`.
    pub fn bisect(&self, mut low: usize, mut high: usize, mut is_true: impl FnMut(usize) -> Step<bool>) -> Step<usize> {
        while high - low > 1 {
            let middle = low.midpoint(high);
            *(if is_true(middle)? { &mut low } else { &mut high }) = middle;
        }
        Ok(high)
    }
}
