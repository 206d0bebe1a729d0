//! What fields and domains share: ranks can be decided in a field, so automata can be minimised.

use std::sync::Arc;

use super::hankel::{Hankel, Realized};
use crate::algebra::linear::{Echelon, Scalar, Side, Space, Vector};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::automaton::Automaton;
use crate::model::weighted::equivalence::Wanted;
use crate::model::weighted::evaluator::Evaluator;
use crate::model::weighted::explore::{Trail, TrailStep, Visit, explore, joined};
use crate::model::word::Word;

/// A larger automaton that is minimal already stays as it is. Another basis would take a dense table.
const MOST_REBASED: usize = 128;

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
        let automaton = &automaton.trimmed();
        let mut evaluator = Evaluator::new(Arc::new(automaton.clone()));
        let mut attempt = 0;
        loop {
            budget.check()?;
            let homomorphism = (self.homomorphism)(attempt);
            attempt += 1;
            let Some(image) = automaton.try_map(homomorphism.space.field().clone(), &homomorphism.image) else {
                continue;
            };
            let rows = SpanningWords::of(&homomorphism.space, &image, Side::Row, budget)?;
            let columns = SpanningWords::of(&homomorphism.space, &image, Side::Column, budget)?;
            // No homomorphism raises a rank.
            if automaton.states > MOST_REBASED && rows.len() == automaton.states && columns.len() == automaton.states {
                return Ok(Minimal { automaton: automaton.clone(), prefixes: rows.words(), suffixes: columns.words() });
            }
            let (prefixes, suffixes) = largest_block(&homomorphism.space, &rows, &columns, budget)?;
            let side = if columns.len() < rows.len() { Side::Column } else { Side::Row };
            let weigh = |words: &[Word]| evaluator.weights(words, budget);
            let table = Hankel::read(&automaton.semiring, &automaton.alphabet, &prefixes, &suffixes, weigh)?;
            if let Realized::Automaton(minimal) = (self.realize)(&table, budget)?
                && (!homomorphism.lossy || self.are_equal([&minimal, automaton], side, budget)?)
            {
                return Ok(Minimal { automaton: minimal, prefixes, suffixes });
            }
        }
    }

    /// The search takes as many steps as the vectors of this `side` have dimensions.
    fn are_equal(&self, pair: [&Automaton<S>; 2], side: Side, budget: Budget) -> Result<bool> {
        let difference = match side {
            Side::Row => (self.difference)(pair, Wanted::Any, budget)?,
            Side::Column => (self.difference)(pair.map(Automaton::reversed).each_ref(), Wanted::Any, budget)?,
        };
        Ok(difference.is_none())
    }
}

/// Words whose rows, or columns, are independent and span those of all words.
struct SpanningWords<W> {
    trail: Trail,
    vectors: Vec<(TrailStep, Vector<W>)>,
}

impl<W: Clone> SpanningWords<W> {
    fn of<K: Space<Field: Semiring<Weight = W>>>(
        space: &K,
        automaton: &Automaton<K::Field>,
        side: Side,
        budget: Budget,
    ) -> Result<Self> {
        let mut echelon = Echelon::new(space.clone(), automaton.states);
        let mut vectors = Vec::new();
        let trail = explore(&[automaton], side, budget, |_, step, reached| {
            if echelon.insert(joined(&[automaton], reached), budget)?.is_none() {
                return Ok(Visit::Skip);
            }
            vectors.push((step, reached[0].clone()));
            Ok(Visit::Extend)
        })?;
        Ok(Self { trail, vectors })
    }

    fn len(&self) -> usize {
        self.vectors.len()
    }

    fn word(&self, place: usize) -> Word {
        self.trail.spell(self.vectors[place].0)
    }

    fn words(&self) -> Vec<Word> {
        (0..self.len()).map(|place| self.word(place)).collect()
    }
}

fn largest_block<K: Space>(
    space: &K,
    rows: &SpanningWords<Scalar<K>>,
    columns: &SpanningWords<Scalar<K>>,
    budget: Budget,
) -> Result<(Vec<Word>, Vec<Word>)> {
    let field = space.field();
    let mut echelon = Echelon::new(space.clone(), columns.len());
    let mut prefixes = Vec::new();
    let mut suffixes = Vec::new();
    for (place, (_, row)) in rows.vectors.iter().enumerate() {
        if prefixes.len() == columns.len() {
            break;
        }
        let cells = columns.vectors.iter().map(|(_, column)| row.dot(field, column)).enumerate();
        if let Some(pivot) = echelon.insert(cells.filter(|(_, cell)| !field.is_zero(cell)).collect(), budget)? {
            prefixes.push(rows.word(place));
            suffixes.push(columns.word(pivot));
        }
    }
    Ok((prefixes, suffixes))
}
