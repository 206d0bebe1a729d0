//! Algorithm 1 of van Heerdt, Kupke, Rot and Silva (FoSSaCS 2020), for any semiring with a solver.
//!
//! Invariant: S is prefix-closed, E is suffix-closed, and both hold ε.

use super::solved::Solved;
use super::strategy::{Context, Step, Strategy, Table};
use crate::Code;
use crate::automaton::{Realized, Word};
use crate::linear::Solver;
use crate::semiring::Semiring;

pub(super) struct Paper<V>(pub Solved<V>);

impl<S: Semiring, V: Solver<S>> Strategy<S> for Paper<V> {
    fn close(&mut self, table: &mut Table, cx: &Context<S>) -> Step<()> {
        // S, E ← {ε}
        if table.prefixes.is_empty() {
            (table.prefixes, table.suffixes) = (vec![Word::new()], vec![Word::new()]);
        }
        // E ← E ∪ suffixes(w)
        if let Some(word) = &table.counterexample {
            let suffixes = (0..word.len()).rev().map(|start| word[start..].to_vec());
            let new: Vec<Word> = suffixes.filter(|suffix| !table.suffixes.contains(suffix)).collect();
            if new.is_empty() {
                return Err(Code::Precision
                    .because("rounding hides what the counterexample shows; loosen the tolerance")
                    .into());
            }
            table.suffixes.extend(new);
            table.counterexample = None;
        }
        // while cs(t) = ⊥ for some t ∈ S·A: S ← S ∪ {t}
        while let Some(word) = self.0.defect(table, cx, |(word, _)| (word.len(), word.clone()))? {
            cx.allow(table.prefixes.len() + 1)?;
            table.prefixes.push(word);
        }
        Ok(())
    }

    fn hypothesis(&mut self, table: &Table, cx: &Context<S>) -> Step<Realized<S>> {
        self.0.hypothesis(table, cx).map(Realized::Automaton)
    }
}
