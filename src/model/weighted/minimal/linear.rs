//! What fields and domains share: ranks can be decided in a field, so automata can be minimised.

use std::sync::Arc;

use super::hankel::{Hankel, Realized};
use crate::algebra::any::{AnySemiring, AnyWeight};
use crate::algebra::linear::{Echelon, Scalar, Side, Space, Vector};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::any::AnyAutomaton;
use crate::model::weighted::automaton::Automaton;
use crate::model::weighted::explore::{Trail, TrailStep, Visit, explore, joined};
use crate::model::word::Word;

/// A larger automaton that is minimal already stays as it is. Another basis would take a dense table.
const MOST_REBASED: usize = 128;

type Image<K> = Box<dyn Fn(&AnyWeight) -> Option<Scalar<K>> + Send + Sync>;
pub(crate) type Realize =
    Box<dyn Fn(&Hankel<AnySemiring>, Budget) -> Result<Realized<Arc<dyn AnyAutomaton>>> + Send + Sync>;

/// Whether a minimal automaton equals the one that it was made from. The search goes by the vectors of the given side.
pub(crate) type Verify<'a> = &'a dyn Fn([&dyn AnyAutomaton; 2], Side) -> Result<bool>;

/// A map from the weights into a field, which keeps sums and products.
pub(crate) struct Homomorphism<K: Space> {
    pub space: K,
    /// `None` where it is not defined.
    pub image: Image<K>,
    /// Whether it can map a non-zero weight to zero, so that another attempt may see more.
    pub lossy: bool,
}

pub(crate) struct Linear<K: Space> {
    /// The homomorphism for each attempt.
    pub homomorphism: Box<dyn Fn(usize) -> Homomorphism<K> + Send + Sync>,
    /// Whether the homomorphism is the identity, so that nothing needs lifting.
    pub is_identity: bool,
    pub realize: Realize,
}

/// A minimal automaton, with prefixes and suffixes whose block is invertible.
pub(crate) struct Minimal {
    pub automaton: Arc<dyn AnyAutomaton>,
    pub prefixes: Vec<Word>,
    pub suffixes: Vec<Word>,
}

impl<K: Space> Linear<K> {
    /// Finds a largest invertible block through a homomorphism, and realises it (Schützenberger, 1961).
    /// A lossy homomorphism may find one too small, so then the result is checked. `automaton` must be trim.
    pub fn minimize(
        &self,
        semiring: &AnySemiring,
        automaton: Arc<dyn AnyAutomaton>,
        verify: Verify,
        budget: Budget,
    ) -> Result<Minimal> {
        let erased = automaton.copy_over(semiring);
        let states = automaton.states();
        let mut weigher = automaton.clone().weigher();
        let mut attempt = 0;
        loop {
            budget.check()?;
            let Homomorphism { space, image, lossy } = (self.homomorphism)(attempt);
            attempt += 1;
            let Some(image) = erased.try_map(space.field().clone(), image) else { continue };
            let rows = SpanningWords::of(&space, &image, Side::Row, budget)?;
            let columns = SpanningWords::of(&space, &image, Side::Column, budget)?;
            // No homomorphism raises a rank.
            if states > MOST_REBASED && rows.len() == states && columns.len() == states {
                return Ok(Minimal { automaton, prefixes: rows.words(), suffixes: columns.words() });
            }
            let (prefixes, suffixes) = largest_block(&space, &rows, &columns, budget)?;
            let side = if columns.len() < rows.len() { Side::Column } else { Side::Row };
            let weigh = |words: &[Word]| weigher(words, budget);
            let table = Hankel::read(semiring, automaton.alphabet(), &prefixes, &suffixes, weigh)?;
            if let Realized::Automaton(minimal) = (self.realize)(&table, budget)?
                && (!lossy || verify([&*minimal, &*automaton], side)?)
            {
                return Ok(Minimal { automaton: minimal, prefixes, suffixes });
            }
        }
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
