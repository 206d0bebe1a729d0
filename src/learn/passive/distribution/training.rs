//! Expectation-maximisation: on small batches first (Liang and Klein, 2009), and then on the whole corpus.

use super::corpus::{Corpus, first_words};
use super::estimate::{DISCOUNT, Dependence, cost_of, weights_of};
use super::matrices::{Matrices, add_scaled};
use super::pass::expect;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::Symbol;

/// The symbols in a batch, and the number of such batches. Small ones leave a plateau at a fraction of the price.
const BATCHES: [(usize, usize); 3] = [(4_000, 150), (12_000, 60), (40_000, 30)];
/// The share of the running counts that each batch replaces.
const STEP: f32 = 0.5;
/// A batch lacks the rare transitions, so it must not end them.
const BATCH_DISCOUNT: f32 = 0.0;
const BATCH_SMOOTHING: f32 = 1e-3;
/// Passes end when one adds less to the evidence.
const LEAST_GAIN: f64 = 1.0;

/// An automaton in training.
#[derive(Clone)]
pub(super) struct Trained {
    pub counts: Matrices,
    pub dependence: Dependence,
    /// The logarithm of the corpus's probability, less what the weights cost to describe.
    pub evidence: f64,
}

pub(super) struct Trainer<'a> {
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

    pub fn on_batches(&mut self, mut counts: Matrices, dependence: Dependence) -> Result<Matrices> {
        for (symbols, batches) in BATCHES {
            for _ in 0..batches {
                let batch = self.batch(symbols);
                for count in &mut counts.cells {
                    *count += BATCH_SMOOTHING;
                }
                counts.clear_padding();
                let found = expect(&weights_of(&counts, dependence, BATCH_DISCOUNT), &batch, self.budget)?;
                self.work += found.work;
                counts.scale(1.0 - STEP);
                add_scaled(&mut counts.cells, STEP * self.corpus.size as f32 / batch.size as f32, &found.counts.cells);
            }
        }
        Ok(counts)
    }

    fn batch(&mut self, symbols: usize) -> Corpus<'a> {
        let start = self.rng.usize(..self.words.len());
        let mut words = first_words(&self.words[start..], symbols).to_vec();
        let taken: usize = words.iter().map(|word| word.len() + 1).sum();
        if taken < symbols {
            words.extend(first_words(&self.words[..start], symbols - taken));
        }
        Corpus::new(&words)
    }

    pub fn pass(&mut self, counts: &Matrices, dependence: Dependence) -> Result<Trained> {
        let found = expect(&weights_of(counts, dependence, DISCOUNT), &self.corpus, self.budget)?;
        self.work += found.work;
        let evidence = found.log_likelihood - cost_of(&found.counts, dependence);
        Ok(Trained { counts: found.counts, dependence, evidence })
    }

    /// At most this number of `passes`.
    pub fn converge(&mut self, counts: &Matrices, dependence: Dependence, passes: usize) -> Result<Trained> {
        let mut run = self.pass(counts, dependence)?;
        for _ in 1..passes {
            let next = self.pass(&run.counts, dependence)?;
            let gain = next.evidence - run.evidence;
            run = next;
            if gain.abs() < LEAST_GAIN {
                break;
            }
        }
        Ok(run)
    }

    /// The automaton that `counts` leads to, if it soon has more evidence than `rival`.
    pub fn challenge(&mut self, counts: &Matrices, rival: &Trained) -> Result<Option<Trained>> {
        const MOST_PASSES: usize = 12;
        let mut run = self.pass(counts, rival.dependence)?;
        for passes_left in (0..MOST_PASSES).rev() {
            if run.evidence > rival.evidence {
                return Ok(Some(run));
            }
            let next = self.pass(&run.counts, rival.dependence)?;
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
