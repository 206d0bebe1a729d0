//! `fast` over a field, and over a domain through a homomorphism into one.
//!
//! Invariant: the block f(S·E) is square and invertible, so the table is always closed and the
//! hypothesis minimal. It grows by one row t and one column x whenever f(t·x) is not what the table
//! predicts, or by several from a `square`. Such a pair is looked for in order of price: among the facts already known, in the
//! last counterexample, by probes, and only then by asking for equivalence. While S is
//! prefix-closed and E suffix-closed, the cells are exactly (k − 1)·n² + 2n distinct words.

use std::sync::Arc;

use hashbrown::HashMap;

use super::factored::{Attempt, FactoredTable, Pivot, Trouble};
use super::probe::{PassedProbes, probes};
use super::square::{pivots_in_square, side};
use crate::algebra::any::AnyWeight;
use crate::algebra::linear::{Elimination, Space};
use crate::error::Code;
use crate::learn::active::context::{Context, Halt, Step};
use crate::learn::active::limit::Limit;
use crate::learn::active::lone;
use crate::learn::active::seam::{ActiveLearner, Shortcuts};
use crate::learn::active::table::ObservationTable;
use crate::learn::active::weighted::counterexample::Decomposition;
use crate::learn::options::Equivalence;
use crate::model::Model;
use crate::model::weighted::{Evaluator, Hankel, Linear, Realized};
use crate::model::word::{Symbol, Word, WordId, length_lex};

/// A draft that needs lifting has at most this many states.
const DRAFT_STATES: usize = 16;

/// A counterexample with a gap up to this long is not worth shortening.
const SHORT_GAP: usize = 6;

/// Known facts are checked this many at a time, so that an early counterexample saves the rest.
const CHECKED_AT_ONCE: usize = 64;

/// New facts are shared among threads in parts of this size, and each costs about as much as this many multiplications.
const SIFTED_AT_ONCE: usize = 1024;
const COST_A_FACT: usize = 128;

pub(crate) struct BlockLearner<K: Space> {
    linear: Arc<Linear<K>>,
    factored: FactoredTable<K>,
    /// The facts below `sifted` that the factored table did not explain when it had `sifted_states`.
    unexplained: Vec<(WordId, Word)>,
    sifted: usize,
    sifted_states: usize,
}

impl<K: Space> BlockLearner<K> {
    pub fn new(linear: Arc<Linear<K>>, attempt: usize, symbols: usize) -> Self {
        Self {
            factored: FactoredTable::new((linear.homomorphism)(attempt), attempt, symbols),
            linear,
            unexplained: Vec::new(),
            sifted: 0,
            sifted_states: 0,
        }
    }

    /// Brings the factored table up to the first `states` of the table.
    fn follow(&mut self, table: &ObservationTable, states: usize, context: &Context) -> Attempt<()> {
        if !self.factored.leads_to(table) {
            *self = Self::new(self.linear.clone(), table.attempt, context.alphabet.len());
        }
        while self.factored.block.rank() < states {
            let first = self.factored.block.rank();
            let is_row = |&state: &usize| self.factored.exit(&table.prefixes[state]).1.is_empty();
            let end = first + 1 + (first + 1..states).take(side(first) - 1).take_while(is_row).count();
            self.factored.grow(&table.prefixes[first..end], &table.suffixes[first..end], context)?;
        }
        Ok(())
    }

    fn sift_facts(&mut self, context: &Context) -> Step<()> {
        let is_unexplained = |(_, word): &(WordId, Word)| !self.factored.explains(word);
        if self.sifted_states != self.factored.block.rank() {
            self.unexplained.retain(is_unexplained);
        }
        let parts: Vec<WordId> = (self.sifted..context.facts.len()).step_by(SIFTED_AT_ONCE).collect();
        let facts = context.facts;
        let sift = |&first: &WordId| {
            let part = (first..facts.len()).take(SIFTED_AT_ONCE).filter(|&id| !self.factored.has_explained(id));
            part.map(|id| (id, facts.word(id))).filter(is_unexplained).collect::<Vec<_>>()
        };
        let new = context.budget.map(&parts, SIFTED_AT_ONCE * COST_A_FACT, sift)?;
        self.unexplained.extend(new.into_iter().flatten());
        self.sifted = context.facts.len();
        self.sifted_states = self.factored.block.rank();
        Ok(())
    }

    /// There are none if it is time to ask for equivalence.
    fn next_pivots(&mut self, table: &mut ObservationTable, context: &Context) -> Attempt<Vec<Pivot>> {
        self.follow(table, table.prefixes.len(), context)?;
        // Each state on the way to a limit comes from the same word, and no shorter one needs to be looked at.
        if let Some(word) = table.limit.as_ref().map(|limit| limit.word(limit.times))
            && self.factored.is_wrong_on(&word, context)?
        {
            return Ok(vec![self.analyse(&word, context)?]);
        }
        // Probes come only after a square that has had no pivots.
        let in_square = if table.probes == 0 { pivots_in_square(&self.factored, context)? } else { Vec::new() };
        if in_square.is_empty() { Ok(Vec::from_iter(self.next_pivot(table, context)?)) } else { Ok(in_square) }
    }

    fn next_pivot(&mut self, table: &mut ObservationTable, context: &Context) -> Attempt<Option<Pivot>> {
        if let Some(word) = &mut table.counterexample {
            *word = self.shorten(word, context)?;
        }
        self.sift_facts(context)?;
        sort_facts(&mut self.unexplained);
        let mut passed = PassedProbes::default();
        let mut others = Vec::new();
        if let Some(pivot) = self.mispredicted_fact(&mut passed, &mut others, context)? {
            return Ok(Some(pivot));
        }
        if let Some(word) = &table.counterexample {
            return self.analyse(word, context).map(Some);
        }
        let batch = probes(&self.factored, &passed, table.probes, context)?;
        if (batch.is_empty() || table.probes > 0)
            && let Some(word) = self.known_counterexample(&others, context)?
            // One that may show a limit is left to the experiment, which finds the place.
            && Limit::suspected(&word, table.depth(), context.problem).is_none()
        {
            table.counterexample = Some(word);
            return self.next_pivot(table, context);
        }
        if batch.is_empty() {
            return Ok(None);
        }
        table.probes += 1;
        Err(Halt::Need(batch).into())
    }

    /// Reads each unexplained fact as a probe, where its column is known. The rest go to `others`.
    fn mispredicted_fact(
        &self,
        passed: &mut PassedProbes,
        others: &mut Vec<Word>,
        context: &Context,
    ) -> Attempt<Option<Pivot>> {
        let factored = &self.factored;
        let mut columns = HashMap::new();
        for (step, (id, word)) in self.unexplained.iter().enumerate() {
            context.budget.tick(step)?;
            let (row, suffix) = factored.exit(word);
            if !columns.contains_key(suffix) {
                let column = if factored.is_column(suffix) { None } else { factored.known_column(suffix, context)? };
                columns.insert(suffix, column);
            }
            match &columns[suffix] {
                None => others.push(word.clone()),
                Some(column) if factored.mispredicts(row, column, context.facts.weight(*id))? => {
                    return Ok(Some((row, suffix.to_vec())));
                }
                Some(_) => {
                    *passed.rows.entry(row).or_default() += 1;
                    *passed.columns.entry(suffix.to_vec()).or_default() += 1;
                }
            }
        }
        Ok(None)
    }

    /// The first of `words` that the hypothesis gets wrong.
    fn known_counterexample(&mut self, words: &[Word], context: &Context) -> Attempt<Option<Word>> {
        if words.is_empty() {
            return Ok(None);
        }
        let mut evaluator = Evaluator::new(self.factored.hypothesis(context));
        for batch in words.chunks(CHECKED_AT_ONCE) {
            let predicted = evaluator.weights(batch, context.budget)?;
            let actual = self.factored.images(&context.weights(batch)?)?;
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
        let (start, end) = self.factored.gap(word);
        if end.saturating_sub(start) <= SHORT_GAP || self.factored.is_tiny {
            return Vec::new();
        }
        let lengths =
            std::iter::successors(Some(2), |length| Some(2 * length)).take_while(|length| start + length < word.len());
        lengths.map(|length| word[..start + length].to_vec()).collect()
    }

    fn shorten(&mut self, word: &Word, context: &Context) -> Attempt<Word> {
        if !self.factored.is_wrong_on(word, context)? {
            return Err(Trouble::Unlucky);
        }
        for shorter in context.askable(self.shorter(word)) {
            if self.factored.is_wrong_on(&shorter, context)? {
                return Ok(shorter);
            }
        }
        Ok(word.clone())
    }

    /// A pivot from a counterexample. The search tries the first symbol of the gap before it
    /// bisects: that is where a shortest counterexample breaks, and then all it asked are cells.
    fn analyse(&mut self, word: &Word, context: &Context) -> Attempt<Pivot> {
        let hypothesis = self.factored.hypothesis(context);
        let factored = &self.factored;
        let (start, end) = self.factored.gap(word);
        let split = Decomposition::new(&hypothesis, &factored.prefixes, word, context.budget)?;
        let actual = factored.image(context.weight(word)?)?;
        let is_true = |i: usize| Ok(split.mixed(i, |words| factored.weigh(words, context))? == actual);
        if start >= end || !is_true(start)? {
            return Ok((factored.exit(word).0, word[start..].to_vec()));
        }
        let cut = split.bisect(start, end, context, is_true)?;
        let suffix = &word[cut..];
        let column = factored.column(suffix, context)?;
        for row in split.support(cut - 1).map(|state| factored.successor(state, word[cut - 1])) {
            if factored.mispredicts(row, &column, context.weight(&[&factored.rows[row], suffix].concat())?)? {
                return Ok((row, suffix.to_vec()));
            }
        }
        Err(Trouble::Unlucky)
    }

    fn realize(&mut self, table: &ObservationTable, states: usize, context: &Context) -> Step<Realized<Model>> {
        let model = |automaton| Model::weighted(&context.problem.kind, automaton);
        if self.linear.is_identity {
            self.follow(table, states, context).map_err(as_halt)?;
            return Ok(Realized::Automaton(model(self.factored.hypothesis(context))));
        }
        let prefixes = &table.prefixes[..states];
        let suffixes = &table.suffixes[..states];
        let hankel =
            Hankel::read(context.semiring(), context.alphabet, prefixes, suffixes, |words| context.weights(words))?;
        Ok((self.linear.realize)(&hankel, context.budget)?.map(model))
    }
}

fn sort_facts(facts: &mut [(WordId, Word)]) {
    facts.sort_by(|(_, a), (_, b)| length_lex(a, b));
}

/// For steps on a table that was closed through the same homomorphism, or through an exact one.
fn as_halt(trouble: Trouble) -> Halt {
    match trouble {
        Trouble::Halt(halt) => halt,
        Trouble::Unlucky => Code::Internal.because("the table does not fit the facts").into(),
    }
}

impl<K: Space> ActiveLearner for BlockLearner<K> {
    fn close(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()> {
        loop {
            context.budget.check()?;
            match self.next_pivots(table, context) {
                Ok(pivots) if pivots.is_empty() => return Ok(()),
                Ok(pivots) => {
                    context.allow(table.prefixes.len() + 1)?;
                    for (row, suffix) in pivots.into_iter().take(context.max_states - table.prefixes.len()) {
                        table.prefixes.push(self.factored.rows[row].clone());
                        table.suffixes.push(suffix);
                    }
                    table.counterexample = None;
                    table.probes = 0;
                }
                Err(Trouble::Unlucky) if self.factored.homomorphism.lossy => table.attempt += 1,
                Err(trouble) => return Err(as_halt(trouble)),
            }
        }
    }

    fn hypothesis(&mut self, table: &ObservationTable, context: &Context) -> Step<Model> {
        self.follow(table, table.prefixes.len(), context).map_err(as_halt)?;
        match self.realize(table, table.prefixes.len(), context)? {
            Realized::Automaton(model) => Ok(model),
            Realized::Escapes(word) => {
                context.weight::<AnyWeight>(&word)?;
                Err(Halt::Reopen(Some(word)))
            }
        }
    }

    fn reset(&mut self) {
        *self = Self::new(self.linear.clone(), 0, self.factored.symbols);
    }
}

impl<K: Space> Shortcuts for BlockLearner<K> {
    fn has_invertible_block(&self) -> bool {
        true
    }

    fn unexplained(&mut self, first: WordId, _: &ObservationTable, context: &Context) -> Step<Vec<Word>> {
        // The hypothesis fits the facts through the homomorphism. What that has hidden, an exact teacher will find.
        if context.problem.has_exact_teacher && context.problem.options.equivalence == Equivalence::Teacher {
            return Ok(Vec::new());
        }
        self.sift_facts(context)?;
        Ok(self.unexplained.iter().filter(|(id, _)| *id >= first).map(|(_, word)| word.clone()).collect())
    }

    fn foresee(&mut self, word: &[Symbol], context: &Context) -> Step<Vec<Word>> {
        if let Some(first) = self.shorter(word).into_iter().next() {
            return Ok(vec![first]);
        }
        let hypothesis = self.factored.hypothesis(context);
        Ok(Decomposition::new(&hypothesis, &self.factored.prefixes, word, context.budget)?
            .words(self.factored.gap(word).0))
    }

    fn lone_words(&mut self, table: &ObservationTable, context: &Context) -> Step<Vec<Word>> {
        self.follow(table, table.prefixes.len(), context).map_err(as_halt)?;
        let hypothesis = self.factored.hypothesis(context);
        let solver = Elimination::new(hypothesis.semiring().clone());
        Ok(lone::of_automaton(&hypothesis, &solver, context.budget)?)
    }

    /// Every leading part of the block is invertible, so it was the table of an earlier hypothesis.
    fn draft(&mut self, table: &ObservationTable, context: &Context) -> Step<Option<Model>> {
        let most = if self.linear.is_identity { usize::MAX } else { DRAFT_STATES };
        for states in (0..=table.prefixes.len().min(most)).rev() {
            match self.realize(table, states, context) {
                Ok(Realized::Automaton(draft)) => return Ok(Some(draft)),
                Ok(Realized::Escapes(_)) | Err(Halt::Need(_)) => {}
                Err(failure) => return Err(failure),
            }
        }
        Ok(None)
    }
}
