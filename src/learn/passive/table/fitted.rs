//! Tries each kind of model on a table, and holds the smallest against the rows that were held out.

use std::cell::Cell;
use std::sync::Arc;

use hashbrown::HashMap;

use super::completion::Completion;
use super::hankel::{KnownValue, PartialHankel};
use super::kinds::{ROWS_A_LABEL, has_few_values, kinds_for};
use super::rows::{ValueRow, distinct_rows, hold_out};
use crate::algebra::semiring::PrimeField;
use crate::budget::Budget;
use crate::error::{Code, Result, counted};
use crate::learn::options::Options;
use crate::learn::passive::merging::machine_of;
use crate::learn::passive::replay::first_fit;
use crate::learn::passive::report::{FitOptions, FittedModel, HeldOut};
use crate::learn::passive::sample::Sample;
use crate::learn::problem::Problem;
use crate::model::machine::MachineKind;
use crate::model::word::{Alphabet, Symbol, Word};
use crate::model::{Answer, Model, ModelKind, Teacher};

const DEFAULT_MOST_STATES: usize = 256;
/// The sizes of the Hankel matrices that are tried, and how many blocks are tried in each.
const SIZES: [usize; 4] = [32, 128, 512, 2048];
const BLOCKS: usize = 400;
/// No further block is tried in one matrix after this number of checks of the budget, which measures the work.
const MOST_CHECKS: u64 = 150_000;
/// A later block takes a prefix or a suffix as if it were up to this much longer.
const LENGTH_NOISE: f64 = 3.0;
/// Below this number of bits, the held-out rows may have been right by chance.
const CONVINCING_BITS: f64 = 10.0;

/// The smallest automaton of this `kind` that is found for the words and values of `sample`, and that is also right on
/// rows that were held out. With `auto` it tries each kind that could give the values.
pub fn fit_table(sample: &Sample, kind: &ModelKind, options: &FitOptions, budget: Budget) -> Result<FittedModel> {
    if kind.is_mealy() || !kind.is_simple() {
        return Err(Code::Unsupported.because("a table has one value for each word"));
    }
    let mut rows = distinct_rows(sample, options.unreliable)?;
    let kept = hold_out(&mut rows, options.seed)?;
    let (training, held_out) = rows.split_at(kept);
    let kinds = if kind.is_auto() { kinds_for(&rows) } else { vec![kind.clone()] };
    let mut best: Option<Model> = None;
    let mut refuted: Option<Model> = None;
    let mut stopped = None;
    for kind in &kinds {
        let most_states = options.states.unwrap_or(DEFAULT_MOST_STATES);
        let most_states = best.as_ref().map_or(most_states, |best| most_states.min(worth_a_change(best, kind)));
        let fit = TableFit { rows: training, alphabet: sample.alphabet(), most_states, seed: options.seed, budget };
        match fit.as_kind(kind) {
            Ok(Some(model)) if is_right(&model, held_out, budget)? => best = Some(model),
            Ok(model) => refuted = refuted.or(model),
            Err(error) if best.is_some() => stopped = Some(error),
            Err(error) => return Err(error),
        }
    }
    let Some(model) = best else {
        return Err(Code::NoFit.because(describe_failure(&kinds, refuted.as_ref())));
    };
    let shown = format!(
        "It is over {}. It was made from {}, and is right on those and on {} that were held out.",
        model.kind.name(),
        counted(kept as u64, "row"),
        held_out.len()
    );
    let weak =
        ("weak_evidence", "The held-out rows are few, or have common values, and may be right by chance.".into());
    let warnings = (bits_confirmed(training, held_out) < CONVINCING_BITS).then_some(weak).into_iter().collect();
    let held_out = HeldOut { words: held_out.len(), predicted: Some(held_out.len()), ..HeldOut::default() };
    Ok(FittedModel { model, held_out, shown, warnings, stopped })
}

/// The most states with which a model of this `kind` is better than `best`.
fn worth_a_change(best: &Model, kind: &ModelKind) -> usize {
    match kind.machine() {
        // A machine is the easiest to read.
        Some(_) => 2 * best.states(),
        // A plain sum is a cost too, and only saves the state that holds the total.
        None if kind.is_tropical() => best.states().saturating_sub(2),
        None => best.states().saturating_sub(1),
    }
}

fn is_right(model: &Model, rows: &[ValueRow], budget: Budget) -> Result<bool> {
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

/// How surprising the held-out values are to someone who knows only how common each value is.
fn bits_confirmed(training: &[ValueRow], held_out: &[ValueRow]) -> f64 {
    const BITS_OF_A_NEW_VALUE: f64 = 8.0;
    let mut counts: HashMap<&str, f64> = HashMap::new();
    for row in training {
        *counts.entry(&row.text).or_default() += 1.0;
    }
    let bits = |row: &ValueRow| {
        counts.get(&*row.text).map_or(BITS_OF_A_NEW_VALUE, |count| (training.len() as f64 / count).log2())
    };
    held_out.iter().map(bits).sum()
}

fn describe_failure(kinds: &[ModelKind], refuted: Option<&Model>) -> String {
    let names: Vec<&str> = kinds.iter().map(ModelKind::name).collect();
    let cause = match refuted {
        _ if kinds.is_empty() => return "the values are no numbers, and too many to be the labels of a machine".into(),
        Some(model) => format!(
            "a model of {} over {} fits most rows, and is wrong on those that were held out",
            counted(model.states() as u64, "state"),
            model.kind.name()
        ),
        None => format!("no automaton was found over {}", names.join(", ")),
    };
    cause + ". Give more rows, and above all the short words: n states need about every word of up to 2n - 1 symbols"
}

struct TableFit<'a> {
    rows: &'a [ValueRow<'a>],
    alphabet: &'a Alphabet,
    most_states: usize,
    seed: u64,
    budget: Budget<'a>,
}

impl TableFit<'_> {
    /// A model that is right on every row.
    fn as_kind(&self, kind: &ModelKind) -> Result<Option<Model>> {
        let answers: Vec<Answer> = self.rows.iter().map(|row| row.answer(kind)).collect::<Result<_>>()?;
        if self.most_states == 0 {
            return Ok(None);
        }
        if let Some(machine) = kind.machine() {
            return self.by_merging(machine, &answers, self.most_states);
        }
        let found = match field_of(kind)? {
            Some(field) if field.inexact().is_some() => self.by_completion(&field)?,
            Some(field) => self.by_completion(&field)?.map(|model| self.relearned(&model, kind)).transpose()?.flatten(),
            None => self.by_replay(kind, answers)?,
        };
        if found.is_some() || !has_few_values(self.rows) {
            return Ok(found);
        }
        let labels: Vec<Answer> = self.rows.iter().map(|row| Answer::text(&row.text)).collect();
        let machine = self.by_merging(MachineKind::Moore, &labels, usize::MAX)?;
        Ok(machine.map(|machine| self.relearned(&machine, kind)).transpose()?.flatten())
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
        for size in SIZES {
            let hankel = PartialHankel::new(&values, size);
            let completion =
                Completion { hankel: &hankel, field: algebra, alphabet: self.alphabet, budget: Budget::new(&check) };
            let mut largest = 0;
            checks.set(0);
            for attempt in (0..BLOCKS).take_while(|_| checks.get() < MOST_CHECKS) {
                let noise = if attempt == 0 { 0.0 } else { LENGTH_NOISE };
                let [rows, columns] = [&hankel.prefixes, &hankel.suffixes].map(|ends| order(ends, noise, &mut rng));
                let block = completion.block(&rows, &columns, self.most_states)?;
                if block.rows.len() > self.most_states {
                    return Ok(None);
                }
                if block.rows.len() < largest {
                    continue;
                }
                largest = block.rows.len();
                let Some(automaton) = completion.automaton(&block)? else { continue };
                let model = Model::weighted(field, Arc::new(automaton));
                if is_right(&model, self.rows, self.budget)? {
                    return Ok(Some(model));
                }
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
    fn relearned(&self, model: &Model, kind: &ModelKind) -> Result<Option<Model>> {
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
