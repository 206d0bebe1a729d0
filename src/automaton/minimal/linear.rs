//! What fields and domains share: ranks can be decided in a field, so automata can be minimised.

use std::sync::Arc;

use super::hankel::{Hankel, Realized};
use crate::automaton::equivalence::{Visit, Wanted, explore, joined};
use crate::automaton::evaluator::Evaluator;
use crate::automaton::weighted::Automaton;
use crate::budget::Budget;
use crate::error::Result;
use crate::linear::{Echelon, Scalar, Side, Space, Vector};
use crate::semiring::Semiring;
use crate::word::Word;

type Image<S, K> = Box<dyn Fn(&<S as Semiring>::Weight) -> Option<Scalar<K>> + Send + Sync>;
type Difference<S> = Box<dyn Fn([&Automaton<S>; 2], Wanted, Budget) -> Result<Option<Word>> + Send + Sync>;
type Direct<S, K> = fn(Automaton<<K as Space>::Field>) -> Automaton<S>;

/// A map from the weights into a field, which keeps sums and products.
pub(crate) struct Homomorphism<S: Semiring, K: Space> {
    pub space: K,
    /// `None` where it is not defined.
    pub image: Image<S, K>,
    /// Whether it can map a non-zero weight to zero, so that another attempt may see more.
    pub lossy: bool,
}

pub(crate) struct Linear<S: Semiring, K: Space> {
    /// The homomorphism for each attempt.
    pub homomorphism: Box<dyn Fn(usize) -> Homomorphism<S, K> + Send + Sync>,
    /// Present if the homomorphism is the identity, so that nothing needs lifting.
    pub direct: Option<Direct<S, K>>,
    pub realize: fn(&Hankel<S>, Budget) -> Result<Realized<S>>,
    /// A word on which two automata differ.
    pub difference: Difference<S>,
}

/// A minimal automaton, with prefixes and suffixes whose block is invertible.
pub(crate) struct Minimal<S: Semiring> {
    pub automaton: Automaton<S>,
    pub prefixes: Vec<Word>,
    pub suffixes: Vec<Word>,
}

impl<S: Semiring, K: Space> Linear<S, K> {
    /// Finds a largest invertible block through a homomorphism, and realises it (Schützenberger, 1961).
    /// A lossy homomorphism may find one too small, so then the result is checked.
    pub fn minimize(&self, automaton: &Automaton<S>, budget: Budget) -> Result<Minimal<S>> {
        let mut evaluator = Evaluator::new(Arc::new(automaton.clone()));
        let mut attempt = 0;
        loop {
            budget.check()?;
            let homomorphism = (self.homomorphism)(attempt);
            attempt += 1;
            let Some(image) = automaton.try_map(homomorphism.space.field().clone(), &homomorphism.image) else {
                continue;
            };
            let (prefixes, suffixes) = largest_block(&homomorphism.space, &image, budget)?;
            let weigh = |words: &[Word]| evaluator.weights(words, budget);
            let table = Hankel::read(&automaton.semiring, &automaton.alphabet, &prefixes, &suffixes, weigh)?;
            if let Realized::Automaton(minimal) = (self.realize)(&table, budget)?
                && (!homomorphism.lossy || (self.difference)([&minimal, automaton], Wanted::Any, budget)?.is_none())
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
        let mut echelon = Echelon::new(space.clone(), automaton.states);
        let mut basis = Vec::new();
        explore(&[automaton], side, budget, |word, vectors| {
            if echelon.insert(joined(&[automaton], vectors), budget)?.is_none() {
                return Ok(Visit::Skip);
            }
            basis.push((word.clone(), vectors[0].clone()));
            Ok(Visit::Extend)
        })?;
        Ok(basis)
    };
    let rows = basis(Side::Row)?;
    let columns = basis(Side::Column)?;
    let field = space.field();
    let mut echelon = Echelon::new(space.clone(), columns.len());
    let mut block = (Vec::new(), Vec::new());
    for (prefix, row) in rows {
        let cells = columns.iter().map(|(_, column)| row.dot(field, column)).enumerate();
        let pivot = echelon.insert(cells.filter(|(_, cell)| !field.is_zero(cell)).collect(), budget)?;
        block.extend(pivot.map(|pivot| (prefix, columns[pivot].0.clone())));
    }
    Ok(block)
}
