//! Expectation-maximisation: on small batches first (Liang and Klein, 2009), and then on the whole corpus.

use super::estimate::{DISCOUNT, TargetChoice, cost_of, weights_of};
use crate::budget::Budget;
use crate::error::Result;
use crate::learn::passive::distribution::counting::{Corpus, SymbolMatrices, add_scaled, expect};
use crate::model::word::Symbol;

/// Small batches leave a plateau at a fraction of the price, and larger ones then take out their noise.
const STAGES: [BatchStage; 3] = [
    BatchStage { symbols: 4_000, step: 0.9, fewest_batches: 50, most_sweeps: 16 },
    BatchStage { symbols: 12_000, step: 0.7, fewest_batches: 20, most_sweeps: 4 },
    BatchStage { symbols: 40_000, step: 0.5, fewest_batches: 10, most_sweeps: 2 },
];
/// A stage ends when a sweep adds less than this to the log-likelihood of each symbol.
const LEAST_SWEEP_GAIN: f64 = 1e-4;
/// A batch lacks the rare transitions, so it must not end them.
const BATCH_DISCOUNT: f32 = 0.0;
const BATCH_SMOOTHING: f32 = 1e-3;
/// Passes end when one adds less to the evidence.
const LEAST_GAIN: f64 = 1.0;

struct BatchStage {
    /// In a batch.
    symbols: usize,
    /// The share of the running counts that each batch replaces.
    step: f32,
    /// In a sweep over the corpus. A small corpus is gone through several times.
    fewest_batches: usize,
    most_sweeps: usize,
}

/// An automaton in training.
#[derive(Clone)]
pub(crate) struct Trained {
    pub counts: SymbolMatrices,
    pub choice: TargetChoice,
    /// The logarithm of the corpus's probability, less what the weights cost to describe.
    pub evidence: f64,
}

pub(crate) struct Trainer<'a> {
    /// In random order.
    words: &'a [&'a [Symbol]],
    pub corpus: Corpus<'a>,
    pub rng: fastrand::Rng,
    pub budget: Budget<'a>,
    /// About the multiplications so far. It measures time, and is the same on every machine.
    pub work: u64,
}

impl<'a> Trainer<'a> {
    pub fn new(words: &'a [&'a [Symbol]], seed: u64, budget: Budget<'a>) -> Self {
        Self { words, corpus: Corpus::new(words), rng: fastrand::Rng::with_seed(seed), budget, work: 0 }
    }

    pub fn on_batches(&mut self, mut counts: SymbolMatrices, choice: TargetChoice) -> Result<SymbolMatrices> {
        for stage in STAGES {
            let batches = self.batches(stage.symbols);
            let sweep: Vec<&Corpus> = batches.iter().cycle().take(batches.len().max(stage.fewest_batches)).collect();
            let least_gain = LEAST_SWEEP_GAIN * sweep.iter().map(|batch| batch.symbols).sum::<usize>() as f64;
            let mut last = f64::MIN;
            for _ in 0..stage.most_sweeps {
                let mut log_likelihood = 0.0;
                for batch in &sweep {
                    log_likelihood += self.learn_from(batch, &mut counts, choice, stage.step)?;
                }
                if log_likelihood < last + least_gain {
                    break;
                }
                last = log_likelihood;
            }
        }
        Ok(counts)
    }

    /// The whole corpus, in batches of at least this number of `symbols` if it has so many.
    fn batches(&self, symbols: usize) -> Vec<Corpus<'a>> {
        let all: usize = self.words.iter().map(|word| word.len() + 1).sum();
        let size = self.words.len().div_ceil((all / symbols).max(1));
        let count = self.words.len().div_ceil(size);
        let part =
            |number: usize| &self.words[number * self.words.len() / count..(number + 1) * self.words.len() / count];
        (0..count).map(|number| Corpus::new(part(number))).collect()
    }

    /// Gives the log-likelihood that `batch` had before.
    fn learn_from(
        &mut self,
        batch: &Corpus,
        counts: &mut SymbolMatrices,
        choice: TargetChoice,
        step: f32,
    ) -> Result<f64> {
        for count in &mut counts.cells {
            *count += BATCH_SMOOTHING;
        }
        counts.clear_padding();
        let found = expect(&weights_of(counts, choice, BATCH_DISCOUNT), batch, self.budget)?;
        self.work += found.work;
        counts.scale(1.0 - step);
        add_scaled(&mut counts.cells, step * self.corpus.size as f32 / batch.size as f32, &found.counts.cells);
        Ok(found.log_likelihood)
    }

    pub fn pass(&mut self, counts: &SymbolMatrices, choice: TargetChoice) -> Result<Trained> {
        let found = expect(&weights_of(counts, choice, DISCOUNT), &self.corpus, self.budget)?;
        self.work += found.work;
        let evidence = found.log_likelihood - cost_of(&found.counts, choice);
        Ok(Trained { counts: found.counts, choice, evidence })
    }

    /// At most this number of `passes`.
    pub fn converge(&mut self, counts: &SymbolMatrices, choice: TargetChoice, passes: usize) -> Result<Trained> {
        let mut run = self.pass(counts, choice)?;
        for _ in 1..passes {
            let next = self.pass(&run.counts, choice)?;
            let gain = next.evidence - run.evidence;
            run = next;
            if gain.abs() < LEAST_GAIN {
                break;
            }
        }
        Ok(run)
    }

    /// The automaton that `counts` leads to, if it soon has more evidence than `rival`.
    pub fn challenge(&mut self, counts: &SymbolMatrices, rival: &Trained) -> Result<Option<Trained>> {
        const MOST_PASSES: usize = 12;
        let mut run = self.pass(counts, rival.choice)?;
        for passes_left in (0..MOST_PASSES).rev() {
            if run.evidence > rival.evidence {
                return Ok(Some(run));
            }
            let next = self.pass(&run.counts, rival.choice)?;
            let gain = next.evidence - run.evidence;
            run = next;
            // The gains shrink from pass to pass.
            if run.evidence + gain * passes_left.min(4) as f64 <= rival.evidence {
                break;
            }
        }
        Ok(None)
    }
}
