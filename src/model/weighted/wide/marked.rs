//! Reduces several numbers to one. Each place of an answer gets a symbol of its own, its marker. The marked automaton
//! gives a word that ends in its only marker the number in that place, and any other word zero.

use std::sync::Arc;

use super::automaton::WideAutomaton;
use crate::algebra::linear::Side;
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::any::AnyAutomaton;
use crate::model::weighted::automaton::Automaton;
use crate::model::weighted::equivalence::Wanted;
use crate::model::weighted::readable::Quota;
use crate::model::word::{Alphabet, Symbol, Word, distinct, length_lex};

impl WideAutomaton {
    /// A word on which the two differ, if one is found. They have the same semiring, width and alphabet.
    pub fn difference(&self, other: &Self, wanted: Wanted, budget: Budget) -> Result<Option<Word>> {
        if self.algebra.promises.exact_equivalence {
            let marked = self.algebra.compare([&*self.marked()?, &*other.marked()?], wanted, budget)?;
            return Ok(marked.map(|word| self.without_markers(&word)));
        }
        // Where equivalence is only tested, few tests would have a marker at their end alone.
        let mut found = Vec::new();
        for place in 0..self.finals.len() {
            found.extend(self.algebra.compare([&*self.component(place), &*other.component(place)], wanted, budget)?);
        }
        Ok(found.into_iter().min_by(|a, b| length_lex(a, b)))
    }

    /// An equal one with the fewest states. Only fields and domains allow it.
    pub fn minimize(&self, budget: Budget) -> Result<Self> {
        let minimal = self.unmarked(&*self.algebra.minimize(&*self.marked()?, budget)?);
        Ok(minimal.reachable_part(budget)?.unwrap_or(minimal))
    }

    /// One prefix for each state of the minimal automaton, and suffixes on which their rows are independent.
    /// `None` if there is no field of fractions.
    pub fn block(&self, budget: Budget) -> Result<Option<(Vec<Word>, Vec<Word>)>> {
        let Some(minimal) = self.algebra.minimal_over_fractions(&*self.marked()?, budget)? else { return Ok(None) };
        let prefixes = minimal.prefixes.into_iter().filter(|prefix| self.without_markers(prefix) == *prefix);
        let suffixes = minimal.suffixes.iter().map(|suffix| self.without_markers(suffix));
        Ok(Some((prefixes.collect(), distinct(suffixes.collect()))))
    }

    /// For one with weights outside the semiring: an equal one without them, if one is found.
    pub(super) fn mended(&self, quota: &Quota) -> Result<Option<Self>> {
        Ok(self.algebra.simplified(&*self.marked()?, quota)?.map(|mended| self.unmarked(&*mended)))
    }

    fn symbols(&self) -> Symbol {
        self.automaton.alphabet().len() as Symbol
    }

    fn without_markers(&self, word: &[Symbol]) -> Word {
        word.iter().copied().filter(|&symbol| symbol < self.symbols()).collect()
    }

    fn marked(&self) -> Result<Arc<dyn AnyAutomaton>> {
        let semiring = &self.algebra.semiring;
        let end = self.states();
        let alphabet =
            Alphabet::new((0..self.symbols() as usize + self.finals.len()).map(|symbol| symbol.to_string()))?;
        let mut initial = self.automaton.initial();
        initial.push(semiring.zero());
        let mut finals = vec![semiring.zero(); end];
        finals.push(semiring.one());
        let endings = (self.symbols()..).zip(&self.finals).flat_map(|(marker, vector)| {
            vector.iter().enumerate().map(move |(state, weight)| (state, marker, end, weight.clone()))
        });
        let transitions = self.automaton.transitions().chain(endings);
        Ok(self.algebra.adopt(Arc::new(Automaton::assemble(semiring.clone(), alphabet, initial, transitions, finals))))
    }

    /// From a `marked` automaton that is equal to its own.
    fn unmarked(&self, marked: &dyn AnyAutomaton) -> Self {
        let markers = (self.symbols()..).take(self.finals.len());
        let finals = markers.map(|marker| marked.step(Side::Column, &marked.finals(), marker)).collect();
        let transitions = marked.transitions().filter(|&(_, symbol, ..)| symbol < self.symbols());
        Self::new(&self.algebra, self.automaton.alphabet(), marked.initial(), transitions, finals)
    }
}
