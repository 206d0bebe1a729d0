//! Reads the facts as the cells of a table, and holds the table to its limits.

use std::sync::Arc;

use crate::algebra::any::{AnySemiring, AnySolver, AnyWeight, Weight};
use crate::error::Code;
use crate::learn::active::context::{Context, Halt, Step};
use crate::model::weighted::{AnyAutomaton, AnyRing, WideAutomaton};
use crate::model::word::{LOOKUPS, Symbol, Word, WordId, distinct, extended};
use crate::model::{Answer, Model};

/// A lookup costs about as much as this many multiplications.
const COST_A_LOOKUP: usize = 64;
/// This many cells are shared among the threads at a time.
const CELLS_AT_ONCE: usize = 64 * LOOKUPS;
/// A table with no rank may have this many columns, and words this long, for each state allowed.
const COLUMNS_A_STATE: usize = 4;
const SYMBOLS_A_STATE: usize = 16;
/// A low limit on states does not make those two bounds tighter than this many would.
const LEAST_ROOM: usize = 128;

/// A prefix and a suffix.
type Cell<'w> = (&'w [Symbol], &'w [Symbol]);

impl<'a> Context<'a> {
    pub(crate) fn semiring(&self) -> &'a AnySemiring {
        &self.problem.kind.algebra().expect("a table of weights has a semiring").semiring
    }

    /// `automaton` as a model of the kind that is being learned.
    pub(crate) fn model(&self, automaton: impl AnyAutomaton) -> Model {
        Model::weighted(&self.problem.kind, Arc::new(automaton))
    }

    pub(crate) fn ring(&self) -> Option<&'a AnyRing> {
        self.problem.kind.algebra()?.ring.as_ref()
    }

    /// One that holds no rows, and subtracts if it can.
    pub(crate) fn solver(&self) -> &'a AnySolver {
        self.problem.kind.algebra().expect("a table of weights has a semiring").widest_solver()
    }

    /// As [`model`](Self::model), for an `automaton` whose states are these `prefixes`. It gets a final vector for each
    /// number of their answers.
    pub(crate) fn model_of_prefixes(&self, automaton: impl AnyAutomaton, prefixes: &[Word]) -> Step<Model> {
        let kind = &self.problem.kind;
        let Some(algebra) = kind.algebra().filter(|_| kind.is_wide()) else { return Ok(self.model(automaton)) };
        let finals = (0..kind.width()).map(|place| self.numbers_in_place(prefixes, place)).collect::<Step<_>>()?;
        let automaton = algebra.adopt(Arc::new(automaton));
        Ok(Model::of_wide(kind, WideAutomaton { algebra: algebra.clone(), automaton, finals }))
    }

    /// The weight of each prefix and suffix joined, or all such words that have none yet.
    pub(crate) fn cells<'w, W: Weight>(&self, cells: impl IntoIterator<Item = Cell<'w>>) -> Step<Vec<&'a W>> {
        self.read_cells(cells, Answer::typed)
    }

    /// The numbers of one answer, of which there may be several.
    pub(crate) fn numbers(&self, word: &[Symbol]) -> Step<&'a [AnyWeight]> {
        Ok(self.read_cells([(word, &[][..])], Answer::numbers)?[0])
    }

    pub(crate) fn numbers_in_place(&self, words: &[Word], place: usize) -> Step<Vec<AnyWeight>> {
        self.read_cells(words.iter().map(|word| (&word[..], &[][..])), |answer| answer.numbers()[place].clone())
    }

    /// As [`rows`](Self::rows), with a column for each suffix and each number of an answer.
    pub(crate) fn rows_of_numbers(&self, prefixes: &[Word], suffixes: &[Word]) -> Step<Vec<Vec<AnyWeight>>> {
        let cells = prefixes.iter().flat_map(|prefix| suffixes.iter().map(move |suffix| (&prefix[..], &suffix[..])));
        let mut answers = self.read_cells(cells, Answer::numbers)?.into_iter();
        Ok(prefixes.iter().map(|_| answers.by_ref().take(suffixes.len()).flatten().cloned().collect()).collect())
    }

    fn read_cells<'w, T>(
        &self,
        cells: impl IntoIterator<Item = Cell<'w>>,
        read: impl Fn(&'a Answer) -> T,
    ) -> Step<Vec<T>> {
        let mut ids = Vec::new();
        self.find_cells(cells, &mut ids)?;
        Ok(ids.into_iter().flatten().map(|id| read(self.facts.answer(id))).collect())
    }

    /// Puts the id of each cell's fact in `ids`, or gives the words that have none yet. The ids that an earlier call has
    /// found for the same cells are not looked up again.
    pub(crate) fn find_cells<'w>(
        &self,
        cells: impl IntoIterator<Item = Cell<'w>>,
        ids: &mut Vec<Option<WordId>>,
    ) -> Step<()> {
        let mut missing = Vec::new();
        let mut cells = cells.into_iter().enumerate().peekable();
        let mut places = Vec::new();
        let mut batch = Vec::new();
        while cells.peek().is_some() {
            for (place, cell) in cells.by_ref().take(CELLS_AT_ONCE) {
                if place == ids.len() {
                    ids.push(None);
                }
                if ids[place].is_none() {
                    places.push(place);
                    batch.push(cell);
                }
            }
            let parts: Vec<_> = batch.chunks(LOOKUPS).collect();
            let words = &self.facts.words;
            let found = self.budget.map(&parts, LOOKUPS * COST_A_LOOKUP, |part| words.find_all(part))?;
            for ((place, (prefix, suffix)), id) in places.drain(..).zip(batch.drain(..)).zip(found.concat()) {
                ids[place] = id;
                if id.is_none() {
                    missing.push([prefix, suffix].concat());
                }
            }
        }
        if missing.is_empty() { Ok(()) } else { Err(Halt::Need(distinct(missing))) }
    }

    pub(crate) fn weights<W: Weight>(&self, words: &[Word]) -> Step<Vec<W>> {
        Ok(self.cells(words.iter().map(|word| (&word[..], &[][..])))?.into_iter().cloned().collect())
    }

    pub(crate) fn weight<W: Weight>(&self, word: &[Symbol]) -> Step<&'a W> {
        self.facts.words.find(word).map(|id| self.facts.weight(id)).ok_or_else(|| Halt::Need(vec![word.to_vec()]))
    }

    /// One row for each prefix, asked in one question.
    pub(crate) fn rows<W: Weight>(&self, prefixes: &[Word], suffixes: &[Word]) -> Step<Vec<Vec<W>>> {
        let cells = prefixes.iter().flat_map(|prefix| suffixes.iter().map(move |suffix| (&prefix[..], &suffix[..])));
        let mut weights = self.cells(cells)?.into_iter().cloned();
        Ok(prefixes.iter().map(|_| weights.by_ref().take(suffixes.len()).collect()).collect())
    }

    /// ε, then each prefix with each symbol.
    pub(crate) fn successors(&self, prefixes: &[Word]) -> Vec<Word> {
        let longer = prefixes.iter().flat_map(|prefix| self.alphabet.symbols().map(|symbol| extended(prefix, symbol)));
        [Word::new()].into_iter().chain(longer).collect()
    }

    /// A table that does not converge may keep few rows while its `columns` grow in number or its
    /// words in `length`, so the limit on states bounds those too.
    pub(crate) fn allow_growth(&self, columns: usize, length: usize) -> Step<()> {
        let room = self.max_states.max(LEAST_ROOM);
        if columns > room.saturating_mul(COLUMNS_A_STATE) || length > room.saturating_mul(SYMBOLS_A_STATE) {
            let detail = format!(
                "the table needs {columns} columns and a word of {length} symbols, which is out of proportion to max_states = {}.",
                self.max_states
            );
            return Err(Code::MaxStates.because(detail).into());
        }
        Ok(())
    }

    /// Fails if there may not be this many `states`.
    pub(crate) fn allow(&self, states: usize) -> Step<()> {
        if states > self.max_states {
            return Err(Code::MaxStates
                .because(format!("the table needs more than max_states = {} rows.", self.max_states))
                .into());
        }
        Ok(())
    }
}
