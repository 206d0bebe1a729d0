//! How each counterexample leads to the next machine.

use fastrand::Rng;

use super::inquiry::Inquiry;
use super::rows::NoisyTable;
use super::sample::LabelledWords;
use super::search::fit_machine;
use crate::error::Result;
use crate::learn::active::context::{Context, Halt, Step};
use crate::learn::active::seam::{ActiveLearner, Shortcuts};
use crate::learn::active::table::{FittedMachine, ObservationTable};
use crate::model::Model;
use crate::model::machine::{Machine, MachineKind};
use crate::model::word::{Word, WordId, distinct, nth_word, random_word, shortest_access, sort_words};

/// Every table has this number of the shortest suffixes, and of random ones.
const SHORT_SUFFIXES: u64 = 7;
const RANDOM_SUFFIXES: usize = 12;
/// Random answers make ever more rows that are far from each other. This number in one table is taken for a sign of that.
const MOST_NEW_ROWS: usize = 256;

pub(crate) struct OutlierLearner;

impl ActiveLearner for OutlierLearner {
    fn close(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()> {
        let sample = &LabelledWords::of(context.observations, usize::MAX, context.budget)?;
        let symbols = context.alphabet.len();
        let mut fitted = table.fitted.clone().filter(|fitted| fitted.targets[0].len() == symbols);
        let last =
            fitted.as_ref().map(|fitted| refit(fitted.machine(context)?.targets, sample, context)).transpose()?;
        let mut tried = fitted.as_mut().map(|fitted| std::mem::take(&mut fitted.tried)).unwrap_or_default();
        let best = match (last, &table.counterexample) {
            (Some(last), Some(word)) if sample.contradicts(&last, word) => {
                tried.push(word.clone());
                let grown = grow(Some(&last), &tried, sample, context)?;
                if cost(&grown, sample) < cost(&last, sample) { grown } else { last }
            }
            (Some(last), word) => {
                tried.extend(word.clone());
                last
            }
            (None, _) => grow(None, &[], sample, context)?,
        };
        context.allow(best.states)?;
        if fitted.is_some_and(|fitted| best.states > fitted.targets.len()) {
            tried.clear();
        }
        table.counterexample = None;
        table.prefixes = access_words(&best);
        table.suffixes = distinct(best.identifiers(context.budget)?.concat());
        table.fitted = Some(FittedMachine::of(&best, tried));
        Ok(())
    }

    fn hypothesis(&mut self, table: &ObservationTable, context: &Context) -> Step<Model> {
        Ok(table.fitted.as_ref().ok_or(Halt::Reopen(None))?.machine(context)?.into())
    }
}

impl Shortcuts for OutlierLearner {
    /// One counterexample, or none if every word that the hypothesis contradicts is an outlier.
    fn unexplained(&mut self, _: WordId, table: &ObservationTable, context: &Context) -> Step<Vec<Word>> {
        let fitted = table.fitted.as_ref().ok_or(Halt::Reopen(None))?;
        let machine = &fitted.machine(context)?;
        let sample = &LabelledWords::of(context.observations, usize::MAX, context.budget)?;
        Ok(Inquiry::new(machine, &fitted.tried, sample, context).next_word()?.into_iter().collect())
    }

    fn tolerates_outliers(&self) -> bool {
        true
    }

    fn draft(&mut self, table: &ObservationTable, context: &Context) -> Step<Option<Model>> {
        Ok(table.fitted.as_ref().and_then(|fitted| fitted.machine(context).ok()).map(Model::from))
    }
}

/// The machine of the table that has the states of the `last` machine, and all parts of the `counterexamples`.
fn grow(last: Option<&Machine>, counterexamples: &[Word], sample: &LabelledWords, context: &Context) -> Step<Machine> {
    let symbols = context.alphabet.len();
    let mut prefixes = last.map_or(vec![Word::new()], access_words);
    let mut suffixes = usual_suffixes(symbols);
    if let Some(last) = last {
        suffixes.extend(last.identifiers(context.budget)?.concat());
    }
    for word in counterexamples {
        prefixes.extend((1..=word.len()).map(|length| word[..length].to_vec()));
        suffixes.extend((0..word.len()).map(|start| word[start..].to_vec()));
    }
    sort_words(&mut prefixes);
    let mut table = NoisyTable { prefixes: distinct(prefixes), suffixes: &distinct(suffixes), symbols, sample };
    let given = table.prefixes.len();
    loop {
        if table.prefixes.len() > given + MOST_NEW_ROWS {
            context.problem.stop_early(&format!("over {MOST_NEW_ROWS} words have futures unlike any other's"))?;
        }
        sample.require(table.lacking(context.budget)?, context)?;
        if sample.words.is_empty() {
            context.check_askable(&[Word::new()])?;
        }
        if table.prefixes.len() > context.max_states || !table.promote(context.budget)? {
            return Ok(refit(table.targets(context.budget)?, sample, context)?);
        }
    }
}

fn usual_suffixes(symbols: usize) -> Vec<Word> {
    if symbols == 0 {
        return vec![Word::new()];
    }
    let mut rng = Rng::with_seed(0);
    let random = (0..RANDOM_SUFFIXES).map(|place| random_word(&mut rng, 2 + place / 2, symbols));
    (0..SHORT_SUFFIXES).map(|index| nth_word(index, symbols)).chain(random).collect()
}

fn refit(targets: Vec<u32>, sample: &LabelledWords, context: &Context) -> Result<Machine> {
    fit_machine(kind(context), context.alphabet, targets, sample, context.budget)
}

fn cost(machine: &Machine, sample: &LabelledWords) -> usize {
    machine.states + sample.mismatches(machine).len()
}

fn access_words(machine: &Machine) -> Vec<Word> {
    shortest_access(vec![machine.start], &machine.moves()).into_iter().flatten().collect()
}

fn kind(context: &Context) -> MachineKind {
    context.problem.kind.machine().unwrap_or(MachineKind::Moore)
}

impl FittedMachine {
    fn of(machine: &Machine, tried: Vec<Word>) -> Self {
        let row = |moves: Vec<(_, usize)>| moves.into_iter().map(|(_, target)| target).collect();
        let outputs = machine.labels.iter().map(|&label| machine.names.name(label).to_owned()).collect();
        Self { targets: machine.moves().into_iter().map(row).collect(), outputs, tried }
    }

    fn machine(&self, context: &Context) -> Result<Machine> {
        Machine::new(kind(context), context.alphabet.clone(), &self.targets, &self.outputs)
    }
}
