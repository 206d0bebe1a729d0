//! The image of a table in a field: the rows {ε} ∪ S·A, the columns E, and
//! each row's coordinates on the invertible block f(S·E).
//!
//! Invariant: S is prefix-closed, and the i-th prefix and suffix entered the block together.
//! Row 0 is ε, and row 1 + s·k + a is prefix s followed by symbol a.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::algebra::any::AnyWeight;
use crate::algebra::linear::{Block, Scalar, Space};
use crate::algebra::semiring::{Ring, Semiring};
use crate::error::Result;
use crate::learn::active::context::{Context, Halt, Step};
use crate::learn::active::table::ObservationTable;
use crate::model::weighted::{Automaton, Homomorphism};
use crate::model::word::{Symbol, Word, WordId};

/// Up to this characteristic, a wrong prediction is often right by chance.
const LARGEST_TINY_FIELD: usize = 7;

pub(super) struct FactoredTable<K: Space> {
    pub homomorphism: Homomorphism<K>,
    pub attempt: usize,
    /// Whether the field is so small that a wrong prediction is often right by chance.
    pub is_tiny: bool,
    pub block: Block<K>,
    pub rows: Vec<Word>,
    pub prefixes: Vec<Word>,
    pub suffixes: Vec<Word>,
    /// For each row, the state that it is, if it is in S.
    state: Vec<Option<usize>>,
    /// For each suffix, whether all its own suffixes are in E.
    closed: HashMap<Word, bool>,
    finals: Vec<Scalar<K>>,
    pub symbols: usize,
    hypothesis: Option<Arc<Automaton<K::Field>>>,
    waiting: NewStates,
    /// By id, for some of the facts that it [explains](Self::explains).
    is_explained: Vec<bool>,
}

/// States that are being added, and those of their cells that have been found while the others are asked.
#[derive(Default)]
struct NewStates {
    prefixes: Vec<Word>,
    suffixes: Vec<Word>,
    cells: Vec<Option<WordId>>,
}

/// A row of the factored table, and a suffix, that extend the block.
pub(super) type Pivot = (usize, Word);

/// A step that may also find its homomorphism wanting.
pub(super) type Attempt<T> = Result<T, Trouble>;

pub(super) enum Trouble {
    Halt(Halt),
    /// The homomorphism loses something that matters, so the next must be tried.
    Unlucky,
}

impl<H: Into<Halt>> From<H> for Trouble {
    fn from(halt: H) -> Self {
        Self::Halt(halt.into())
    }
}

impl<K: Space> FactoredTable<K> {
    pub fn new(homomorphism: Homomorphism<K>, attempt: usize, symbols: usize) -> Self {
        let mut block = Block::new(homomorphism.space.clone());
        block.push_rows([Vec::new()]);
        let field = homomorphism.space.field();
        let one = homomorphism.space.field().one();
        let is_tiny = std::iter::successors(Some(one.clone()), |sum| Some(field.add(sum, &one)))
            .take(LARGEST_TINY_FIELD)
            .any(|sum| field.is_zero(&sum));
        Self {
            is_tiny,
            homomorphism,
            attempt,
            block,
            rows: vec![Word::new()],
            prefixes: Vec::new(),
            suffixes: Vec::new(),
            state: vec![None],
            closed: HashMap::new(),
            finals: Vec::new(),
            symbols,
            hypothesis: None,
            waiting: NewStates::default(),
            is_explained: Vec::new(),
        }
    }

    pub fn space(&self) -> &K {
        self.block.space()
    }

    pub fn image(&self, weight: &AnyWeight) -> Attempt<Scalar<K>> {
        (self.homomorphism.image)(weight).ok_or(Trouble::Unlucky)
    }

    pub fn images<'a>(&self, weights: impl IntoIterator<Item = &'a AnyWeight>) -> Attempt<Vec<Scalar<K>>> {
        weights.into_iter().map(|weight| self.image(weight)).collect()
    }

    /// Whether `table` is this one, or has grown from it.
    pub fn leads_to(&self, table: &ObservationTable) -> bool {
        self.attempt == table.attempt
            && table.prefixes.starts_with(&self.prefixes)
            && table.suffixes.starts_with(&self.suffixes)
    }

    /// Adds states whose `prefixes` are rows already, each with one of the `suffixes`. It asks in one question for their
    /// columns, their successors' rows and their final weights.
    pub fn grow(&mut self, prefixes: &[Word], suffixes: &[Word], context: &Context) -> Attempt<()> {
        if self.waiting.prefixes != prefixes || self.waiting.suffixes != suffixes {
            self.waiting = NewStates { prefixes: prefixes.to_vec(), suffixes: suffixes.to_vec(), cells: Vec::new() };
        }
        let successors = context.successors(prefixes).split_off(1);
        let width = self.suffixes.len() + suffixes.len();
        let columns = suffixes.iter().flat_map(|suffix| self.rows.iter().map(move |row| (&row[..], &suffix[..])));
        let all_suffixes = || self.suffixes.iter().chain(suffixes);
        let rows = successors.iter().flat_map(|row| all_suffixes().map(move |suffix| (&row[..], &suffix[..])));
        let finals = prefixes.iter().map(|prefix| (&prefix[..], &[][..]));
        context.find_cells(columns.chain(rows).chain(finals), &mut self.waiting.cells)?;
        let ids: Vec<WordId> = std::mem::take(&mut self.waiting).cells.into_iter().flatten().collect();
        let values = self.images(ids.iter().map(|&id| context.facts.weight(id)))?;
        let (columns, rest) = values.split_at(suffixes.len() * self.rows.len());
        let (rows, finals) = rest.split_at(successors.len() * width);
        let pivots: Vec<usize> = prefixes.iter().map(|prefix| self.exit(prefix).0).collect();
        if !self.block.grow(&pivots, &columns.chunks(self.rows.len()).collect::<Vec<_>>()) {
            return Err(Trouble::Unlucky);
        }
        self.block.push_rows(rows.chunks(width).map(<[_]>::to_vec));
        self.finals.extend_from_slice(finals);
        for (pivot, prefix) in pivots.into_iter().zip(prefixes) {
            self.state[pivot] = Some(self.prefixes.len());
            self.prefixes.push(prefix.clone());
        }
        self.rows.extend(successors);
        self.state.resize(self.rows.len(), None);
        for suffix in suffixes {
            self.add_suffix(suffix);
        }
        self.note_cells(&ids, context);
        self.hypothesis = None;
        Ok(())
    }

    /// While E is suffix-closed, every cell is explained.
    fn note_cells(&mut self, ids: &[WordId], context: &Context) {
        if self.closed.values().all(|&is_closed| is_closed) {
            self.is_explained.resize(context.facts.len(), false);
            for &id in ids {
                self.is_explained[id] = true;
            }
        }
    }

    /// Whether the fact with this `id` is known to be explained, without a look at its word.
    pub fn has_explained(&self, id: WordId) -> bool {
        self.is_explained.get(id) == Some(&true)
    }

    fn add_suffix(&mut self, suffix: &Word) {
        self.suffixes.push(suffix.clone());
        self.closed.insert(suffix.clone(), false);
        let mut closing = vec![suffix.clone()];
        while let Some(word) = closing.pop() {
            if (word.is_empty() || self.closed.get(&word[1..]) == Some(&true))
                && let Some(closed) = self.closed.get_mut(&word)
            {
                *closed = true;
                closing.extend((0..self.symbols as Symbol).map(|symbol| [&[symbol], &word[..]].concat()));
            }
        }
    }

    /// The words a·e that could be the next columns, for each suffix e of these `stems`.
    pub fn next_columns<'a>(&'a self, stems: &'a [&[Symbol]]) -> impl Iterator<Item = Word> {
        let longer = |&stem: &&'a [Symbol]| (0..self.symbols as Symbol).map(move |symbol| [&[symbol], stem].concat());
        [Word::new()].into_iter().chain(stems.iter().flat_map(longer)).filter(|suffix| !self.is_column(suffix))
    }

    /// The row at which `word` leaves S, or ends in it, and the rest of the word.
    pub fn exit<'w>(&self, mut word: &'w [Symbol]) -> (usize, &'w [Symbol]) {
        let mut row = 0;
        while let (Some(state), [symbol, rest @ ..]) = (self.state[row], word) {
            row = self.successor(state, *symbol);
            word = rest;
        }
        (row, word)
    }

    pub fn successor(&self, state: usize, symbol: Symbol) -> usize {
        1 + state * self.symbols + symbol as usize
    }

    pub fn is_state(&self, row: usize) -> bool {
        self.state[row].is_some()
    }

    pub fn is_column(&self, suffix: &[Symbol]) -> bool {
        self.closed.contains_key(suffix)
    }

    /// Whether this and every later hypothesis is right on `word` by construction.
    pub fn explains(&self, word: &[Symbol]) -> bool {
        let (row, rest) = self.exit(word);
        self.is_state(row) || self.closed.get(rest) == Some(&true)
    }

    /// The span of `word` that the table says nothing about: the teacher and the hypothesis agree
    /// on what comes before it and on what comes after it.
    pub fn gap(&self, word: &[Symbol]) -> (usize, usize) {
        let start = word.len() - self.exit(word).1.len();
        let closed = |&i: &usize| self.closed.get(&word[i..]) == Some(&true);
        let known = (start..=word.len()).rev().take_while(closed).last();
        (start, known.map_or(word.len(), |first| first.saturating_sub(1)))
    }

    /// f(S·suffix).
    pub fn column(&self, suffix: &[Symbol], context: &Context) -> Attempt<K::Row> {
        Ok(self.space().pack(self.images(context.cells(self.prefixes.iter().map(|prefix| (&prefix[..], suffix)))?)?))
    }

    /// The [`column`](Self::column), if nothing must be asked for it.
    pub fn known_column(&self, suffix: &[Symbol], context: &Context) -> Attempt<Option<K::Row>> {
        // If any cell is missing, that of the newest state nearly always is.
        if self.prefixes.last().is_some_and(|newest| !context.facts.is_known(&[newest, suffix].concat())) {
            return Ok(None);
        }
        match self.column(suffix, context) {
            Err(Trouble::Halt(Halt::Need(_))) => Ok(None),
            column => column.map(Some),
        }
    }

    /// Whether `weight` is not what the table predicts for a row and a [`column`](Self::column).
    /// Then that row and column extend the block.
    pub fn mispredicts(&self, row: usize, column: &K::Row, weight: &AnyWeight) -> Attempt<bool> {
        let field = self.space().field();
        Ok(!field.is_zero(&field.sub(&self.image(weight)?, &self.space().dot(self.block.coordinates(row), column))))
    }

    /// The image of the hypothesis.
    pub fn hypothesis(&mut self, context: &Context) -> Arc<Automaton<K::Field>> {
        let space = self.block.space();
        let block = &self.block;
        let symbols = self.symbols;
        let build = || {
            let initial = (0..block.rank()).map(|state| space.get(block.coordinates(0), state)).collect();
            let transitions = (0..block.rank() * symbols).flat_map(|i| {
                space
                    .support(block.coordinates(1 + i))
                    .map(move |(to, weight)| (i / symbols, (i % symbols) as Symbol, to, weight))
            });
            Arc::new(Automaton::assemble(
                space.field().clone(),
                context.alphabet.clone(),
                initial,
                transitions,
                self.finals.clone(),
            ))
        };
        self.hypothesis.get_or_insert_with(build).clone()
    }

    pub fn is_wrong_on(&mut self, word: &[Symbol], context: &Context) -> Attempt<bool> {
        Ok(self.hypothesis(context).evaluate(word, context.budget)? != self.image(context.weight(word)?)?)
    }

    /// [`Context::weights`] under the homomorphism, for callers that cannot report [`Trouble::Unlucky`].
    pub fn weigh(&self, words: &[Word], context: &Context) -> Step<Vec<Scalar<K>>> {
        let zero = || self.space().field().zero();
        Ok(context
            .weights(words)?
            .iter()
            .map(|weight| (self.homomorphism.image)(weight).unwrap_or_else(zero))
            .collect())
    }
}
