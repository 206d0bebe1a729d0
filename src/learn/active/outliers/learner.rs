//! Which words are counterexamples, and how each leads to the next machine.

use fastrand::Rng;
use hashbrown::HashSet;

use super::relatives::{EDITS, RELATIVES, relatives};
use super::rows::NoisyTable;
use super::sample::LabelledWords;
use super::search::fit_machine;
use crate::error::{Code, Result};
use crate::learn::active::context::{Context, Halt, Step};
use crate::learn::active::seam::{ActiveLearner, Shortcuts};
use crate::learn::active::table::{FittedMachine, ObservationTable};
use crate::model::Model;
use crate::model::machine::{Machine, MachineKind};
use crate::model::word::{Word, WordId, distinct, nth_word, random_word, shortest_access, sort_words};

/// Every table has this number of the shortest suffixes, and of random ones.
const SHORT_SUFFIXES: u64 = 7;
const RANDOM_SUFFIXES: usize = 12;
/// A machine that contradicts a larger share of the words is wrong, whatever their relatives say.
const MOST_OUTLIERS: f64 = 0.1;
/// A word is a counterexample if this number of its relatives are contradicted, and more as outliers get commoner.
const FEWEST_WRONG_RELATIVES: f64 = 3.0;
const WRONG_RELATIVES_A_SHARE: f64 = 50.0;
/// A pattern such as divisibility looks like outliers until it is found. So this number of words are tried though their
/// relatives say nothing; and the second number, if the machine is constant or its outliers pass the third.
const FEW_GUESSES: usize = 2;
const MANY_GUESSES: usize = 16;
const SUSPICIOUS_SHARE: f64 = 0.04;
/// The table grows with the square of a counterexample's length, so a longer one needs twice the wrong relatives, and
/// waits until the guesses are used up.
const LONG_COUNTEREXAMPLE: usize = 16;
/// Random answers make ever more rows that are far from each other. This number in one table is taken for a sign of that.
const MOST_NEW_ROWS: usize = 256;
/// The search is given up after this number of counterexamples in a row that lead to no better machine.
const MOST_FAILURES: usize = 40;
/// The relatives of this number of words are asked at once, and of more as more have proved to be outliers.
const FIRST_BATCH: usize = 4;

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
        let mut mismatches = sample.mismatches(machine);
        let share = mismatches.len() as f64 / sample.words.len().max(1) as f64;
        mismatches.retain(|word| !fitted.tried.contains(word));
        let shortest = mismatches.iter().min_by_key(|word| word.len()).map(|&word| word.clone());
        let shortest = shortest.filter(|word| word.len() <= LONG_COUNTEREXAMPLE);
        let guesses = if share > SUSPICIOUS_SHARE || machine.states == 1 { MANY_GUESSES } else { FEW_GUESSES };
        let counterexample = if share > MOST_OUTLIERS && shortest.is_some() {
            shortest
        } else {
            let least = FEWEST_WRONG_RELATIVES + WRONG_RELATIVES_A_SHARE * share.min(MOST_OUTLIERS);
            let inquiry = Inquiry { machine, sample, context, tried: &fitted.tried, least: least.ceil() as usize };
            let guess = shortest.filter(|_| fitted.tried.len() < guesses);
            let found = inquiry.counterexample(&mismatches)?;
            found.filter(|word| word.len() <= LONG_COUNTEREXAMPLE || guess.is_none()).or(guess)
        };
        if counterexample.as_ref().map_or(share > MOST_OUTLIERS, |_| fitted.tried.len() >= MOST_FAILURES) {
            let detail = format!(
                "no small machine was found that is right on nearly every word. The best has {} states and is wrong on \
                 {:.0}% of the words, which is too many or too regular for outliers.",
                machine.states,
                100.0 * share
            );
            return Err(Code::TooNoisy.because(detail).into());
        }
        Ok(counterexample.into_iter().collect())
    }

    fn tolerates_outliers(&self) -> bool {
        true
    }

    fn draft(&mut self, table: &ObservationTable, context: &Context) -> Step<Option<Model>> {
        Ok(table.fitted.as_ref().and_then(|fitted| fitted.machine(context).ok()).map(Model::from))
    }
}

/// Asks the relatives of words that a machine contradicts.
struct Inquiry<'a> {
    machine: &'a Machine,
    sample: &'a LabelledWords,
    context: &'a Context<'a>,
    tried: &'a [Word],
    /// How many relatives of a counterexample it must contradict.
    least: usize,
}

impl Inquiry<'_> {
    /// The first of `mismatches` that is no outlier, shortened.
    fn counterexample(&self, mismatches: &[&Word]) -> Step<Option<Word>> {
        // Relatives have outliers of their own, and asking about those too might never end.
        let mut seen: HashSet<Word> = HashSet::new();
        let mut question = Vec::new();
        let mut open = 0;
        for (place, &word) in mismatches.iter().enumerate() {
            self.context.budget.check()?;
            if seen.contains(word) {
                continue;
            }
            seen.extend(relatives(word, self.machine, RELATIVES));
            match self.is_counterexample(word) {
                Ok(true) => {
                    let short = self.shortened(word.clone())?;
                    if short.len() <= LONG_COUNTEREXAMPLE
                        || self.wrong_relatives(&short, RELATIVES)?.len() >= 2 * self.least
                    {
                        return Ok(Some(short));
                    }
                }
                Ok(false) => {}
                Err(Halt::Need(words)) => {
                    question.extend(words);
                    open += 1;
                }
                Err(other) => return Err(other),
            }
            if open >= FIRST_BATCH + place / 4 {
                break;
            }
        }
        self.context.require(question)?;
        Ok(None)
    }

    fn is_counterexample(&self, word: &Word) -> Step<bool> {
        Ok(!self.wrong_relatives(word, EDITS)?.is_empty() && self.wrong_relatives(word, RELATIVES)?.len() >= self.least)
    }

    fn wrong_relatives(&self, word: &Word, count: usize) -> Step<Vec<Word>> {
        let mut words = relatives(word, self.machine, count);
        require_labels(words.clone(), self.sample, self.context)?;
        words.retain(|relative| self.sample.contradicts(self.machine, relative));
        Ok(words)
    }

    fn shortened(&self, word: Word) -> Step<Word> {
        let mut shorter = self.wrong_relatives(&word, RELATIVES)?;
        shorter.retain(|relative| relative.len() < word.len() && !self.tried.contains(relative));
        sort_words(&mut shorter);
        for relative in shorter {
            if self.is_counterexample(&relative)? {
                return self.shortened(relative);
            }
        }
        Ok(word)
    }
}

fn require_labels(mut words: Vec<Word>, sample: &LabelledWords, context: &Context) -> Step<()> {
    words.retain(|word| sample.label(word).is_none());
    context.require(context.askable(words))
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
        require_labels(table.lacking(context.budget)?, sample, context)?;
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
