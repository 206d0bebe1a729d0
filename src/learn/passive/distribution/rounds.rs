//! One round of the search: it splits the states of the best automaton so far, trains the result, and merges it again.

use serde::{Deserialize, Serialize};

use super::counting::first_words;
use super::runs::{SavedRun, TargetChoice, Trained, Trainer, cost_of, random_counts, reduce, split};
use super::split::SplitWords;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::Symbol;

/// States are split and merged on this number of symbols. The rest of a larger sample only refines the weights.
const SEARCHED_SYMBOLS: usize = 600_000;
const FIRST_STATES: usize = 32;
/// No round begins that would take the multiplications past this, which is about a minute on two cores.
const MOST_WORK: u64 = 1_000_000_000_000;
/// The search ends after this number of rounds in a row have added less than the second number to the evidence.
const PATIENCE: u32 = 4;
const REAL_GAIN: f64 = 50.0;
const MOST_ROUNDS: u32 = 24;
/// This round tries a hidden Markov model.
const ROUND_OF_HIDDEN_MARKOV: u32 = 2;
/// A kind of automaton is expected to gain this many times what its last round did.
const GAINS_TO_COME: f64 = 2.0;

/// The automaton with the most evidence, of those with one way of choosing targets.
#[derive(Clone, Serialize, Deserialize)]
struct Leader {
    run: SavedRun,
    last_gain: f64,
}

impl Leader {
    fn promise(&self) -> f64 {
        self.run.evidence + GAINS_TO_COME * self.last_gain
    }
}

/// It is stored.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Rounds {
    count: u32,
    without_gain: u32,
    work: u64,
    last_work: u64,
    leaders: Vec<Leader>,
}

impl Rounds {
    pub fn are_enough(&self) -> bool {
        self.without_gain >= PATIENCE || self.count >= MOST_ROUNDS || self.work + self.last_work > MOST_WORK
    }

    /// Gives the automaton after the merging, which has at most `most_states`. Without such a bound it gives the one
    /// before the merging too.
    pub fn next(
        &mut self,
        words: &SplitWords,
        most_states: Option<usize>,
        seed: u64,
        budget: Budget,
    ) -> Result<Vec<Trained>> {
        let searched = first_words(words.training(), SEARCHED_SYMBOLS);
        let mut trainer = Trainer::new(searched, seed.wrapping_add(self.count.into()), budget);
        let grown = self.grow(words, &mut trainer)?;
        self.count += 1;
        if self.is_hopeless(&grown) {
            self.work += trainer.work;
            return Ok(Vec::new());
        }
        let reduced = reduce(&mut trainer, grown.clone(), most_states.unwrap_or(usize::MAX))?;
        let reduced = trainer.converge(&reduced.counts, reduced.choice, 20)?;
        self.note(&reduced);
        let mut found = vec![reduced];
        found.extend(most_states.is_none().then_some(grown));
        self.last_work = trainer.work;
        if searched.len() < words.training().len() {
            self.last_work += refine(&mut found, words.training(), budget)?;
        }
        self.work += self.last_work;
        Ok(found)
    }

    fn grow(&self, words: &SplitWords, trainer: &mut Trainer) -> Result<Trained> {
        let symbols = words.alphabet.len();
        let leader = self.leaders.iter().max_by(|a, b| a.promise().total_cmp(&b.promise()));
        let counts = match leader {
            None => random_counts(FIRST_STATES.min(words.most_states()), symbols, &mut trainer.rng),
            Some(Leader { run, .. }) => {
                let states = (2 * run.states).max(run.states + 16).next_multiple_of(16).min(words.most_states());
                split(&run.counts(symbols), states, &mut trainer.rng)
            }
        };
        let choice = match leader {
            _ if self.count == ROUND_OF_HIDDEN_MARKOV => TargetChoice::ByState,
            Some(leader) => leader.run.choice,
            None => TargetChoice::BySymbol,
        };
        let counts = trainer.on_batches(counts, choice)?;
        trainer.converge(&counts, choice, 15)
    }

    /// Merging lowers the cost, and never raises the likelihood. So this other kind of automaton cannot win.
    fn is_hopeless(&self, grown: &Trained) -> bool {
        let is_new_kind = self.leaders.iter().all(|leader| leader.run.choice != grown.choice);
        is_new_kind && grown.evidence + cost_of(&grown.counts, grown.choice) < self.most_evidence()
    }

    fn most_evidence(&self) -> f64 {
        self.leaders.iter().map(|leader| leader.run.evidence).fold(f64::MIN, f64::max)
    }

    fn note(&mut self, found: &Trained) {
        let has_gained = found.evidence > self.most_evidence() + REAL_GAIN;
        self.without_gain = if has_gained { 0 } else { self.without_gain + 1 };
        let run = SavedRun::of(found);
        match self.leaders.iter_mut().find(|leader| leader.run.choice == run.choice) {
            None => self.leaders.push(Leader { run, last_gain: 0.0 }),
            Some(leader) if run.evidence <= leader.run.evidence => leader.last_gain = 0.0,
            Some(leader) => *leader = Leader { last_gain: run.evidence - leader.run.evidence, run },
        }
    }
}

/// Trains each run further on `words`. Gives the work that it took.
pub(super) fn refine(runs: &mut [Trained], words: &[&[Symbol]], budget: Budget) -> Result<u64> {
    let mut trainer = Trainer::new(words, 0, budget);
    let passes = (8 * SEARCHED_SYMBOLS / trainer.corpus.symbols).clamp(1, 6);
    for run in runs {
        *run = trainer.converge(&run.counts, run.choice, passes)?;
    }
    Ok(trainer.work)
}
