//! `fast` where there is no field to decide ranks in: finite semirings and costs.
//!
//! Invariant: when the table is closed, no row of S is a combination of the others. Over `boolean`
//! these are the prime rows of NL* (Bollig, Habermehl, Kern and Leucker, 2009). A counterexample
//! gives one suffix, which tells apart two combinations of rows that were equal; over a finite
//! semiring that can happen only finitely often.

use super::analysis::Split;
use super::solved::Solved;
use super::strategy::{Context, Step, Strategy, Table};
use crate::automaton::{Realized, Word};
use crate::linear::{Solver, irredundant};
use crate::semiring::Semiring;

pub(super) struct Spanning<V>(pub Solved<V>);

impl<S: Semiring, V: Solver<S>> Strategy<S> for Spanning<V> {
    fn close(&mut self, table: &mut Table, cx: &Context<S>) -> Step<()> {
        if table.suffixes.is_empty() {
            table.suffixes.push(Word::new());
        }
        if let Some(word) = &table.counterexample {
            let split = Split::new(&self.0.hypothesis(table, cx)?, &table.prefixes, word, cx.budget)?;
            let (actual, mixed) = (cx.weight(word)?, |i| split.mixed(i, |words| cx.weights(words)));
            let start =
                if mixed(0)? == *actual { split.bisect(0, word.len(), cx, |i| Ok(mixed(i)? == *actual))? } else { 0 };
            cx.allow_growth(table.suffixes.len() + 1, word.len() - start)?;
            table.suffixes.push(word[start..].to_vec());
            table.counterexample = None;
        }
        // Sparse rows first: where nothing can be subtracted, they span the others and not the reverse.
        let order = |(word, row): &(Word, Vec<S::Weight>)| {
            (row.iter().filter(|x| !cx.semiring.is_zero(x)).count(), word.len(), word.clone())
        };
        while let Some(word) = self.0.defect(table, cx, order)? {
            if table.prefixes.len() >= cx.max_states {
                self.prune(table, cx)?;
                cx.allow(table.prefixes.len() + 1)?;
            }
            cx.allow_growth(table.suffixes.len(), word.len())?;
            table.prefixes.push(word);
        }
        self.prune(table, cx)
    }

    fn hypothesis(&mut self, table: &Table, cx: &Context<S>) -> Step<Realized<S>> {
        self.0.hypothesis(table, cx).map(Realized::Automaton)
    }
}

impl<V> Spanning<V> {
    fn prune<S: Semiring>(&self, table: &mut Table, cx: &Context<S>) -> Step<()>
    where
        V: Solver<S>,
    {
        let kept = irredundant(&self.0.empty, &cx.rows(&table.prefixes, &table.suffixes)?, cx.budget)?;
        table.prefixes = kept.into_iter().map(|i| table.prefixes[i].clone()).collect();
        Ok(())
    }
}
