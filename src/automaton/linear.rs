//! What fields and domains share: ranks can be decided in a field, so automata can be minimised.

use std::sync::Arc;

use super::equivalence::{Visit, explore, joined};
use super::{Automaton, Evaluator, Hankel, Realized, Word};
use crate::linear::{Echelon, Scalar, Side, Space, Vector};
use crate::semiring::Semiring;
use crate::{Budget, Result};

type Image<S, K> = Box<dyn Fn(&<S as Semiring>::Weight) -> Option<Scalar<K>> + Send + Sync>;
type Difference<S> = Box<dyn Fn([&Automaton<S>; 2], bool, Budget) -> Result<Option<Word>> + Send + Sync>;
type Direct<S, K> = fn(Automaton<<K as Space>::Field>) -> Automaton<S>;

/// A homomorphism from the weights into a field.
pub(crate) struct Lens<S: Semiring, K: Space> {
    pub space: K,
    /// `None` where it is not defined.
    pub image: Image<S, K>,
    /// Whether it can map a non-zero weight to zero, so that another attempt may see more.
    pub lossy: bool,
}

pub(crate) struct Linear<S: Semiring, K: Space> {
    /// The lens for each attempt.
    pub lens: Box<dyn Fn(usize) -> Lens<S, K> + Send + Sync>,
    /// Present if the lens is the identity, so that nothing needs lifting.
    pub direct: Option<Direct<S, K>>,
    pub realize: fn(&Hankel<S>, Budget) -> Result<Realized<S>>,
    /// A word on which two automata differ; a shortest one if the flag is set.
    pub difference: Difference<S>,
}

/// A minimal automaton, with prefixes and suffixes whose block is invertible.
pub(crate) struct Minimal<S: Semiring> {
    pub automaton: Automaton<S>,
    pub prefixes: Vec<Word>,
    pub suffixes: Vec<Word>,
}

impl<S: Semiring, K: Space> Linear<S, K> {
    /// Finds a largest invertible block through a lens, and realises it (Schützenberger, 1961).
    /// A lossy lens may find one too small, so then the result is checked.
    pub fn minimize(&self, automaton: &Automaton<S>, budget: Budget) -> Result<Minimal<S>> {
        let mut evaluator = Evaluator::new(Arc::new(automaton.clone()));
        let mut attempt = 0;
        loop {
            budget.check()?;
            let lens = (self.lens)(attempt);
            attempt += 1;
            let Some(image) = automaton.try_map(lens.space.field().clone(), &lens.image) else { continue };
            let (prefixes, suffixes) = largest_block(&lens.space, &image, budget)?;
            let weigh = |words: &[Word]| evaluator.weights(words, budget);
            let table = Hankel::read(&automaton.semiring, &automaton.alphabet, &prefixes, &suffixes, weigh)?;
            if let Realized::Automaton(minimal) = (self.realize)(&table, budget)?
                && (!lens.lossy || (self.difference)([&minimal, automaton], false, budget)?.is_none())
            {
                return Ok(Minimal { automaton: minimal, prefixes, suffixes });
            }
        }
    }
}

fn largest_block<K: Space>(
    space: &K,
    automaton: &Automaton<K::Field>,
    budget: Budget,
) -> Result<(Vec<Word>, Vec<Word>)> {
    let basis = |side: Side| -> Result<Vec<(Word, Vector<Scalar<K>>)>> {
        let (mut echelon, mut basis) = (Echelon::new(space.clone(), automaton.states), Vec::new());
        explore(&[automaton], side, budget, |word, vectors| {
            let new = echelon.insert(joined(&[automaton], vectors), budget)?.is_some();
            basis.extend(new.then(|| (word.clone(), vectors[0].clone())));
            Ok(if new { Visit::Extend } else { Visit::Skip })
        })?;
        Ok(basis)
    };
    let (rows, columns, field) = (basis(Side::Row)?, basis(Side::Column)?, space.field());
    let (mut echelon, mut block) = (Echelon::new(space.clone(), columns.len()), (Vec::new(), Vec::new()));
    for (prefix, row) in rows {
        let cells = columns.iter().map(|(_, column)| row.dot(field, column)).enumerate();
        let pivot = echelon.insert(cells.filter(|(_, cell)| !field.is_zero(cell)).collect(), budget)?;
        block.extend(pivot.map(|pivot| (prefix, columns[pivot].0.clone())));
    }
    Ok(block)
}
