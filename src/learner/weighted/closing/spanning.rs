//! `fast` where there is no field to decide ranks in: finite semirings and costs.
//!
//! Invariant: when the table is closed, no row of S is a combination of the others. Over `boolean`
//! these are the prime rows of NL* (Bollig, Habermehl, Kern and Leucker, 2009). A counterexample
//! gives one suffix, which tells apart two combinations of rows that were equal; over a finite
//! semiring that can happen only finitely often.

use super::counterexample::Split;
use super::solved::Solved;
use crate::automaton::Realized;
use crate::learner::question::Step;
use crate::learner::table::Table;
use crate::learner::weighted::context::Context;
use crate::learner::weighted::strategy::Strategy;
use crate::linear::{Solver, irredundant};
use crate::semiring::Semiring;
use crate::word::Word;

pub(crate) struct Spanning<V>(pub Solved<V>);

impl<S: Semiring, V: Solver<S>> Strategy<S> for Spanning<V> {
    fn close(&mut self, table: &mut Table, context: &Context<S>) -> Step<()> {
        if table.suffixes.is_empty() {
            table.suffixes.push(Word::new());
        }
        if let Some(word) = &table.counterexample {
            let split = Split::new(&self.0.hypothesis(table, context)?, &table.prefixes, word, context.budget)?;
            let actual = context.weight(word)?;
            let mixed = |i| split.mixed(i, |words| context.weights(words));
            let start = if mixed(0)? == *actual {
                split.bisect(0, word.len(), context, |i| Ok(mixed(i)? == *actual))?
            } else {
                0
            };
            context.allow_growth(table.suffixes.len() + 1, word.len() - start)?;
            table.suffixes.push(word[start..].to_vec());
            table.counterexample = None;
        }
        // Sparse rows first: where nothing can be subtracted, they span the others and not the reverse.
        let order = |(word, row): &(Word, Vec<S::Weight>)| {
            (row.iter().filter(|x| !context.semiring.is_zero(x)).count(), word.len(), word.clone())
        };
        while let Some(word) = self.0.defect(table, context, order)? {
            if table.prefixes.len() >= context.max_states {
                self.prune(table, context)?;
                context.allow(table.prefixes.len() + 1)?;
            }
            context.allow_growth(table.suffixes.len(), word.len())?;
            table.prefixes.push(word);
        }
        self.prune(table, context)
    }

    fn hypothesis(&mut self, table: &Table, context: &Context<S>) -> Step<Realized<S>> {
        self.0.hypothesis(table, context).map(Realized::Automaton)
    }
}

impl<V> Spanning<V> {
    fn prune<S: Semiring>(&self, table: &mut Table, context: &Context<S>) -> Step<()>
    where
        V: Solver<S>,
    {
        let kept = irredundant(&self.0.empty, &context.rows(&table.prefixes, &table.suffixes)?, context.budget)?;
        table.prefixes = kept.into_iter().map(|i| table.prefixes[i].clone()).collect();
        Ok(())
    }
}
