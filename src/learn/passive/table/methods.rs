//! The ways of finding an automaton of one kind for some rows.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::completion::Completion;
use super::factors::FactorSum;
use super::hankel::{KnownValue, PartialHankel};
use super::kinds::{ROWS_A_LABEL, has_few_values};
use super::rows::ValueRow;
use crate::algebra::semiring::PrimeField;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::learn::options::Options;
use crate::learn::passive::merging::machine_of;
use crate::learn::passive::replay::first_fit;
use crate::learn::passive::report::FitOptions;
use crate::learn::passive::sample::Sample;
use crate::learn::problem::Problem;
use crate::model::machine::MachineKind;
use crate::model::word::{Alphabet, Symbol, Word};
use crate::model::{Answer, Model, ModelKind, Teacher};

/// The sizes of the Hankel matrices that are tried, and how many blocks are tried in each.
const SIZES: [usize; 4] = [32, 128, 512, 2048];
const BLOCKS: usize = 400;
/// No further block is tried in one matrix after this number of checks of the budget, which measures the work.
const MOST_CHECKS: u64 = 150_000;
/// A later block takes a prefix or a suffix as if it were up to this much longer.
const LENGTH_NOISE: f64 = 3.0;
/// An automaton has far fewer states than a machine that has this many times as many.
const FAR_FEWER: usize = 3;

pub(super) struct TableFit<'a> {
    pub rows: &'a [ValueRow<'a>],
    pub alphabet: &'a Alphabet,
    pub most_states: usize,
    pub seed: u64,
    pub budget: Budget<'a>,
    /// Whether another kind has a model already. Only the quick methods are then tried.
    pub is_brief: bool,
    /// The Moore machine whose labels are the values, which is the same for every kind.
    pub machine: &'a OnceCell<Option<Model>>,
}

impl TableFit<'_> {
    /// A model that is right on every row.
    pub fn as_kind(&self, kind: &ModelKind) -> Result<Option<Model>> {
        let answers: Vec<Answer> = self.rows.iter().map(|row| row.answer(kind)).collect::<Result<_>>()?;
        if self.most_states == 0 {
            return Ok(None);
        }
        if let Some(machine) = kind.machine() {
            return self.by_merging(machine, &answers, self.most_states);
        }
        let found = match field_of(kind)? {
            Some(field) if field.inexact().is_some() => self.by_completion(&field)?,
            Some(field) => match self.by_factors(&field, kind)? {
                None => self.relearned(self.by_completion(&field)?.as_ref(), kind)?,
                found => found,
            },
            None => self.by_replay(kind, answers)?,
        };
        if found.is_some() || self.is_brief { Ok(found) } else { self.by_way_of_a_machine(kind) }
    }

    /// Where values are rare, as a count's largest are, the machine is wrong on longer words. It then only fills the gaps
    /// among the short ones, so the automaton counts only if it has far fewer states.
    fn by_way_of_a_machine(&self, kind: &ModelKind) -> Result<Option<Model>> {
        let values: HashSet<&str> = self.rows.iter().map(|row| &*row.text).collect();
        if ROWS_A_LABEL * values.len() > self.rows.len() {
            return Ok(None);
        }
        if self.machine.get().is_none() {
            let labels: Vec<Answer> = self.rows.iter().map(|row| Answer::text(&row.text)).collect();
            _ = self.machine.set(self.by_merging(MachineKind::Moore, &labels, usize::MAX)?);
        }
        let Some(Some(machine)) = self.machine.get() else { return Ok(None) };
        let is_credible = |model: &Model| has_few_values(self.rows) || FAR_FEWER * model.states() <= machine.states();
        Ok(self.relearned(Some(machine), kind)?.filter(is_credible))
    }

    fn by_factors(&self, field: &ModelKind, kind: &ModelKind) -> Result<Option<Model>> {
        let Some(sum) = FactorSum::find(self.rows, field, self.budget)? else { return Ok(None) };
        let answer = |word: &Word| kind.convert(&sum.value(word), field);
        let model = self.learned_from(kind, &mut |words, _| words.iter().map(answer).collect())?;
        match model {
            Some(model) if is_right(&model, self.rows, self.budget)? => Ok(Some(model)),
            _ => Ok(None),
        }
    }

    fn by_completion(&self, field: &ModelKind) -> Result<Option<Model>> {
        let Some(algebra) = field.algebra() else { return Ok(None) };
        let mut values: Vec<KnownValue> = Vec::new();
        for row in self.rows {
            values.push((row.word, row.answer(field)?.numbers()[0].clone()));
        }
        let mut rng = fastrand::Rng::with_seed(self.seed);
        let checks = Cell::new(0);
        let check = || {
            checks.set(checks.get() + 1);
            self.budget.check()
        };
        let mut fewest_states = 0;
        for size in SIZES {
            let hankel = PartialHankel::new(&values, size);
            let completion =
                Completion { hankel: &hankel, field: algebra, alphabet: self.alphabet, budget: Budget::new(&check) };
            let blocks = if self.is_brief { 1 } else { BLOCKS };
            checks.set(0);
            for attempt in (0..blocks).take_while(|_| checks.get() < MOST_CHECKS) {
                let noise = if attempt == 0 { 0.0 } else { LENGTH_NOISE };
                let [rows, columns] = [&hankel.prefixes, &hankel.suffixes].map(|ends| order(ends, noise, &mut rng));
                let block = completion.block(&rows, &columns, self.most_states)?;
                if block.rows.len() > self.most_states {
                    return Ok(None);
                }
                if block.rows.len() < fewest_states {
                    continue;
                }
                fewest_states = block.rows.len();
                let Some(automaton) = completion.automaton(&block)? else { continue };
                let model = Model::weighted(field, Arc::new(automaton));
                if is_right(&model, self.rows, self.budget)? {
                    return Ok(Some(model));
                }
                // The block has told every weight, so any automaton of its size would be this one.
                fewest_states += 1;
            }
            if hankel.prefixes.len() < size && hankel.suffixes.len() < size {
                break;
            }
        }
        Ok(None)
    }

    /// For a table that has every word which the active learner asks.
    fn by_replay(&self, kind: &ModelKind, answers: Vec<Answer>) -> Result<Option<Model>> {
        let known: HashMap<&[Symbol], Answer> = self.rows.iter().map(|row| row.word).zip(answers).collect();
        let answer =
            |word: &Word| known.get(&word[..]).cloned().ok_or_else(|| Code::Unanswerable.because("no such row"));
        self.learned_from(kind, &mut |words, _| words.iter().map(answer).collect())
    }

    fn by_merging(&self, kind: MachineKind, answers: &[Answer], most_states: usize) -> Result<Option<Model>> {
        let mut sample = Sample::new(kind.into(), self.alphabet.clone());
        for (row, answer) in self.rows.iter().zip(answers) {
            sample.push_checked(row.line, row.word, Some(answer.clone()));
        }
        let states = Some(most_states.min(self.rows.len() / ROWS_A_LABEL));
        let options = FitOptions { seed: self.seed, states, unreliable: false };
        self.unless_it_fails(machine_of(&sample, kind, &options, self.budget).map(Model::from))
    }

    /// The function of `model` as an automaton of this `kind`, in the readable basis that the active learner finds.
    fn relearned(&self, model: Option<&Model>, kind: &ModelKind) -> Result<Option<Model>> {
        let Some(model) = model else { return Ok(None) };
        let mut oracle = model.oracle();
        let mut teacher = |words: &[Word], budget: Budget| {
            oracle(words, budget)?.iter().map(|answer| kind.convert(answer, &model.kind)).collect()
        };
        self.learned_from(kind, &mut teacher)
    }

    fn learned_from(&self, kind: &ModelKind, teacher: Teacher) -> Result<Option<Model>> {
        let options = Options { max_states: Some(self.most_states), ..Options::default() };
        let problem = Problem::new(kind.clone(), self.alphabet.clone(), options);
        let words = self.rows.iter().map(|row| row.word.to_vec()).collect();
        let model = self.unless_it_fails(first_fit(problem, words, teacher, self.budget))?;
        Ok(model.filter(Model::has_own_weights))
    }

    /// A learner that fails has found no model. Only a spent budget is an error.
    fn unless_it_fails(&self, found: Result<Model>) -> Result<Option<Model>> {
        match found {
            Ok(model) => Ok(Some(model)),
            Err(_) => self.budget.check().map(|()| None),
        }
    }
}

/// The field in which the weights of `kind` lie, if it is one of the built-in ones.
fn field_of(kind: &ModelKind) -> Result<Option<ModelKind>> {
    match kind.name() {
        "integer" | "natural" => ModelKind::named("rational").map(Some),
        "rational" | "real" => Ok(Some(kind.clone())),
        _ => Ok(kind.semiring::<PrimeField>().map(|_| kind.clone())),
    }
}

/// The places of `ends`, the shortest first but for some `noise`.
fn order(ends: &[&[Symbol]], noise: f64, rng: &mut fastrand::Rng) -> Vec<usize> {
    let lengths: Vec<f64> = ends.iter().map(|end| end.len() as f64 + noise * rng.f64()).collect();
    let mut places: Vec<usize> = (0..ends.len()).collect();
    places.sort_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
    places
}

pub(super) fn is_right(model: &Model, rows: &[ValueRow], budget: Budget) -> Result<bool> {
    const AT_ONCE: usize = 64;
    let mut oracle = model.oracle();
    for rows in rows.chunks(AT_ONCE) {
        let words: Vec<Word> = rows.iter().map(|row| row.word.to_vec()).collect();
        for (row, predicted) in rows.iter().zip(oracle(&words, budget)?) {
            if !model.agrees(row.word, &predicted, &row.answer(&model.kind)?) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
