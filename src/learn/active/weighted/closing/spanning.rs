//! `fast` where there is no field to decide ranks in: finite semirings and costs.
//!
//! Invariant: when the table is closed, no row of S is a combination of the others. Over `boolean`
//! these are the prime rows of NL* (Bollig, Habermehl, Kern and Leucker, 2009). A counterexample
//! gives one suffix, which tells apart two combinations of rows that were equal; over a finite
//! semiring that can happen only finitely often.

use super::counterexample::Decomposition;
use super::solved::Solved;
use crate::algebra::linear::{Solver, irredundant};
use crate::algebra::semiring::Semiring;
use crate::error::Code;
use crate::learn::active::table::ObservationTable;
use crate::learn::active::weighted::context::Context;
use crate::learn::active::weighted::strategy::Strategy;
use crate::learn::question::Step;
use crate::model::weighted::Realized;
use crate::model::weighted::equivalence::Agree;
use crate::model::word::{Symbol, Word};

pub(crate) struct Spanning<S: Semiring, V> {
    pub solved: Solved<V>,
    pub agree: Agree<S>,
}

impl<S: Semiring, V: Solver<S>> Strategy<S> for Spanning<S, V> {
    fn close(&mut self, table: &mut ObservationTable, context: &Context<S>) -> Step<()> {
        if table.suffixes.is_empty() {
            table.suffixes.push(Word::new());
        }
        if let Some(word) = &table.counterexample {
            let suffix = self.new_suffix(table, word, context)?;
            context.allow_growth(table.suffixes.len() + 1, suffix.len())?;
            table.suffixes.push(suffix);
            table.counterexample = None;
        }
        // Sparse rows first: where nothing can be subtracted, they span the others and not the reverse.
        let order = |(word, row): &(Word, Vec<S::Weight>)| {
            (row.iter().filter(|x| !context.semiring.is_zero(x)).count(), word.len(), word.clone())
        };
        while let Some(word) = self.solved.defect(table, context, order)? {
            if table.prefixes.len() >= context.max_states {
                self.prune(table, context)?;
                context.allow(table.prefixes.len() + 1)?;
            }
            context.allow_growth(table.suffixes.len(), word.len())?;
            table.prefixes.push(word);
        }
        self.prune(table, context)
    }

    fn hypothesis(&mut self, table: &ObservationTable, context: &Context<S>) -> Step<Realized<S>> {
        self.solved.hypothesis(table, context).map(Realized::Automaton)
    }

    fn lone_words(&mut self, table: &ObservationTable, context: &Context<S>) -> Step<Vec<Word>> {
        self.solved.lone_words(table, context)
    }
}

impl<S: Semiring, V: Solver<S>> Spanning<S, V> {
    /// The suffix of `word` that refutes a transition.
    fn new_suffix(&mut self, table: &ObservationTable, word: &[Symbol], context: &Context<S>) -> Step<Word> {
        let hypothesis = self.solved.hypothesis(table, context)?;
        let split = Decomposition::new(&hypothesis, &table.prefixes, word, context.budget)?;
        let actual = context.weight(word)?;
        let is_true = |i| Ok((self.agree)(&hypothesis, word, &split.mixed(i, |words| context.weights(words))?, actual));
        let start = if is_true(0)? { split.bisect(0, word.len(), context, is_true)? } else { 0 };
        if table.suffixes.iter().any(|suffix| *suffix == word[start..]) {
            let shown = context.alphabet.show(word);
            let detail = format!("small errors add up to more than the tolerance on {shown}; loosen the tolerance");
            return Err(Code::Precision.because(detail).into());
        }
        Ok(word[start..].to_vec())
    }

    fn prune(&self, table: &mut ObservationTable, context: &Context<S>) -> Step<()> {
        let kept = irredundant(&self.solved.empty, &context.rows(&table.prefixes, &table.suffixes)?, context.budget)?;
        table.prefixes = kept.into_iter().map(|i| table.prefixes[i].clone()).collect();
        Ok(())
    }
}
