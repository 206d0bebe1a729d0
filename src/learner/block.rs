//! `fast` over a field, and over a domain through a lens onto one.
//!
//! Invariant: the block f(S·E) is square and invertible, so the table is always closed and the
//! hypothesis minimal. It grows by one row t and one column x whenever f(t·x) is not what the table
//! predicts. Such a pair is looked for in order of price: among the facts already known, in the
//! last counterexample, by probes, and only then by asking for equivalence. While S is
//! prefix-closed and E suffix-closed, the cells are exactly (k − 1)·n² + 2n distinct words.

use std::sync::Arc;

use hashbrown::HashMap;

use super::analysis::Split;
use super::grid::{Grid, Seen, Trouble};
use super::probe::{Held, probes};
use super::strategy::{Context, Halt, Step, Strategy, Table};
use crate::Code;
use crate::automaton::{Automaton, Evaluator, Hankel, Linear, Realized, Symbol, Word, length_lex};
use crate::linear::Space;
use crate::semiring::Semiring;

/// A draft that needs lifting has at most this many states.
const DRAFT_STATES: usize = 16;

/// A counterexample with a gap up to this long is not worth shortening.
const SHORT_GAP: usize = 6;

/// A row of the grid, and a suffix, that extend the block.
type Pivot = (usize, Word);

pub(super) struct BlockLearner<S: Semiring, K: Space> {
    linear: Arc<Linear<S, K>>,
    grid: Grid<S, K>,
    /// The facts below `sorted` that the grid does not explain, shortest first.
    loose: Vec<usize>,
    sorted: usize,
}

impl<S: Semiring, K: Space> BlockLearner<S, K> {
    pub fn new(linear: Arc<Linear<S, K>>, attempt: usize, symbols: usize) -> Self {
        Self { grid: Grid::new((linear.lens)(attempt), attempt, symbols), linear, loose: Vec::new(), sorted: 0 }
    }

    /// Brings the grid up to the first `states` of the table.
    fn follow(&mut self, table: &Table, states: usize, cx: &Context<S>) -> Seen<()> {
        if !self.grid.leads_to(table) {
            *self = Self::new(self.linear.clone(), table.attempt, cx.alphabet.len());
        }
        (self.grid.block.rank()..states).try_for_each(|i| self.grid.grow(&table.prefixes[i], &table.suffixes[i], cx))
    }

    fn sort_facts(&mut self, cx: &Context<S>) {
        self.loose.extend(self.sorted..cx.facts.len());
        self.loose.retain(|&id| !self.grid.explains(cx.facts.word(id)));
        self.loose.sort_by(|&a, &b| length_lex(cx.facts.word(a), cx.facts.word(b)));
        self.sorted = cx.facts.len();
    }

    /// The next pivot, or `None` if it is time to ask for equivalence.
    fn next_pivot(&mut self, table: &mut Table, cx: &Context<S>) -> Seen<Option<Pivot>> {
        self.follow(table, table.prefixes.len(), cx)?;
        if let Some(word) = &mut table.counterexample {
            *word = self.shorten(word, cx)?;
        }
        self.sort_facts(cx);
        let (mut held, mut others) = (Held::default(), Vec::new());
        if let Some(pivot) = self.known_surprise(&mut held, &mut others, cx)? {
            return Ok(Some(pivot));
        }
        if let Some(word) = &table.counterexample {
            return self.analyse(word, cx).map(Some);
        }
        let batch = probes(&self.grid, &held, table.probes, cx)?;
        if (batch.is_empty() || table.probes > 0)
            && let Some(word) = self.known_counterexample(&others, cx)?
        {
            table.counterexample = Some(word);
            return self.next_pivot(table, cx);
        }
        if batch.is_empty() {
            return Ok(None);
        }
        table.probes += 1;
        Err(Halt::Need(batch).into())
    }

    /// Reads each loose fact as a probe, where its column is known. The rest go to `others`.
    fn known_surprise(&self, held: &mut Held, others: &mut Vec<Word>, cx: &Context<S>) -> Seen<Option<Pivot>> {
        let grid = &self.grid;
        let mut columns = HashMap::new();
        for (step, &id) in self.loose.iter().enumerate() {
            cx.budget.tick(step)?;
            let (row, suffix) = grid.exit(cx.facts.word(id));
            if !columns.contains_key(suffix) {
                let known = |prefix: &Word| cx.facts.get(&[prefix, suffix].concat()).is_some();
                let usable = !grid.is_column(suffix) && grid.prefixes.iter().all(known);
                columns.insert(suffix, usable.then(|| grid.column(suffix, cx)).transpose()?);
            }
            match &columns[suffix] {
                None => others.push(cx.facts.word(id).to_vec()),
                Some(column) if grid.surprises(row, column, cx.facts.value(id))? => {
                    return Ok(Some((row, suffix.to_vec())));
                }
                Some(_) => {
                    *held.rows.entry(row).or_default() += 1;
                    *held.columns.entry(suffix.to_vec()).or_default() += 1;
                }
            }
        }
        Ok(None)
    }

    /// The first of `words` that the hypothesis gets wrong.
    fn known_counterexample(&mut self, words: &[Word], cx: &Context<S>) -> Seen<Option<Word>> {
        if words.is_empty() {
            return Ok(None);
        }
        let mut evaluator = Evaluator::new(self.grid.hypothesis(cx));
        for batch in words.chunks(64) {
            let (predicted, actual) = (evaluator.weights(batch, cx.budget)?, self.grid.images(&cx.weights(batch)?)?);
            if let Some(i) = (0..batch.len()).find(|&i| predicted[i] != actual[i]) {
                return Ok(Some(batch[i].clone()));
            }
        }
        Ok(None)
    }

    /// Prefixes of a long counterexample that may be counterexamples too. Each costs one question,
    /// where a step of the binary search costs one for each state. In a tiny field, trying them
    /// was measured to cost more than it saves.
    fn shorter(&self, word: &[Symbol]) -> Vec<Word> {
        let (start, end) = self.grid.gap(word);
        if end.saturating_sub(start) <= SHORT_GAP || self.grid.is_tiny {
            return Vec::new();
        }
        let lengths =
            std::iter::successors(Some(2), |length| Some(2 * length)).take_while(|length| start + length < word.len());
        lengths.map(|length| word[..start + length].to_vec()).collect()
    }

    fn shorten(&mut self, word: &Word, cx: &Context<S>) -> Seen<Word> {
        if !self.grid.is_wrong_on(word, cx)? {
            return Err(Trouble::Blind);
        }
        for shorter in self.shorter(word) {
            if self.grid.is_wrong_on(&shorter, cx)? {
                return Ok(shorter);
            }
        }
        Ok(word.clone())
    }

    /// A pivot from a counterexample. The search tries the first symbol of the gap before it
    /// bisects: that is where a shortest counterexample breaks, and then all it asked are cells.
    fn analyse(&mut self, word: &Word, cx: &Context<S>) -> Seen<Pivot> {
        let hypothesis = self.grid.hypothesis(cx);
        let (grid, (start, end)) = (&self.grid, self.grid.gap(word));
        let (split, actual) =
            (Split::new(&hypothesis, &grid.prefixes, word, cx.budget)?, grid.image(cx.weight(word)?)?);
        let is_true = |i: usize| Ok(split.mixed(i, |words| grid.weigh(words, cx))? == actual);
        if start >= end || !is_true(start)? {
            return Ok((grid.exit(word).0, word[start..].to_vec()));
        }
        let cut = split.bisect(start, end, cx, is_true)?;
        let suffix = &word[cut..];
        let column = grid.column(suffix, cx)?;
        for row in split.support(cut - 1).map(|state| grid.successor(state, word[cut - 1])) {
            if grid.surprises(row, &column, cx.weight(&[&grid.rows[row], suffix].concat())?)? {
                return Ok((row, suffix.to_vec()));
            }
        }
        Err(Trouble::Blind)
    }

    fn realize(&mut self, table: &Table, states: usize, cx: &Context<S>) -> Step<Realized<S>> {
        if let Some(direct) = self.linear.direct {
            self.follow(table, states, cx).map_err(settled)?;
            return Ok(Realized::Automaton(direct((*self.grid.hypothesis(cx)).clone())));
        }
        let (prefixes, suffixes) = (&table.prefixes[..states], &table.suffixes[..states]);
        let hankel = Hankel::read(cx.semiring, cx.alphabet, prefixes, suffixes, |words| cx.weights(words))?;
        Ok((self.linear.realize)(&hankel, cx.budget)?)
    }
}

/// For steps on a table that was closed through the same lens, or through an exact one.
fn settled(trouble: Trouble) -> Halt {
    match trouble {
        Trouble::Halt(halt) => halt,
        Trouble::Blind => Code::Internal.because("the table does not fit the facts").into(),
    }
}

impl<S: Semiring, K: Space> Strategy<S> for BlockLearner<S, K> {
    fn close(&mut self, table: &mut Table, cx: &Context<S>) -> Step<()> {
        loop {
            cx.budget.check()?;
            match self.next_pivot(table, cx) {
                Ok(None) => return Ok(()),
                Ok(Some((row, suffix))) => {
                    cx.allow(table.prefixes.len() + 1)?;
                    table.prefixes.push(self.grid.rows[row].clone());
                    table.suffixes.push(suffix);
                    (table.counterexample, table.probes) = (None, 0);
                }
                Err(Trouble::Blind) if self.grid.lens.lossy => table.attempt += 1,
                Err(trouble) => return Err(settled(trouble)),
            }
        }
    }

    fn hypothesis(&mut self, table: &Table, cx: &Context<S>) -> Step<Realized<S>> {
        self.follow(table, table.prefixes.len(), cx).map_err(settled)?;
        self.realize(table, table.prefixes.len(), cx)
    }

    fn unexplained(&mut self, first: usize, cx: &Context<S>) -> Vec<usize> {
        self.sort_facts(cx);
        self.loose.iter().copied().filter(|&id| id >= first).collect()
    }

    fn foresee(&mut self, _: &Table, word: &[Symbol], cx: &Context<S>) -> Step<Vec<Word>> {
        if let Some(first) = self.shorter(word).into_iter().next() {
            return Ok(vec![first]);
        }
        let hypothesis = self.grid.hypothesis(cx);
        Ok(Split::new(&hypothesis, &self.grid.prefixes, word, cx.budget)?.words(self.grid.gap(word).0))
    }

    /// Every leading part of the block is invertible, so it was the table of an earlier hypothesis.
    fn draft(&mut self, table: &Table, cx: &Context<S>) -> Step<Option<Automaton<S>>> {
        let most = if self.linear.direct.is_some() { usize::MAX } else { DRAFT_STATES };
        for states in (0..=table.prefixes.len().min(most)).rev() {
            match self.realize(table, states, cx) {
                Ok(Realized::Automaton(draft)) => return Ok(Some(draft)),
                Ok(Realized::Escapes(_)) | Err(Halt::Need(_)) => {}
                Err(failure) => return Err(failure),
            }
        }
        Ok(None)
    }
}
