//! Runs the search on a sample, and says what it has shown.

use super::search::{DistributionSearch, Estimate};
use super::split::SplitWords;
use crate::budget::Budget;
use crate::error::{Code, Result, counted};
use crate::learn::passive::report::{FitOptions, FittedModel, HeldOut};
use crate::learn::passive::sample::Sample;

/// A score on fewer held-out words says little.
const FEWEST_HELD_OUT: usize = 10;

/// A probabilistic automaton over `real` for the words of `sample`, under which every word has some probability.
/// If the budget runs out, it gives the best so far.
pub fn fit_distribution(sample: &Sample, options: &FitOptions, budget: Budget) -> Result<FittedModel> {
    let mut search = DistributionSearch::new(options.seed, options.states);
    let mut best = search.advance(sample, budget)?;
    while !search.is_over() {
        match search.advance(sample, budget) {
            Ok(better) => best = better,
            Err(error) => return Ok(FittedModel { stopped: Some(error), ..best }),
        }
    }
    Ok(best)
}

impl DistributionSearch {
    /// One step, and the best model so far.
    pub fn advance(&mut self, sample: &Sample, budget: Budget) -> Result<FittedModel> {
        let words: Vec<_> = sample.words().map(|entry| entry.word).collect();
        if words.len() < 2 {
            return Err(
                Code::TooFew.because("a distribution needs at least two words: one to fit, and one to hold out")
            );
        }
        let words = SplitWords::new(sample.alphabet(), words, self.seed);
        let Estimate { distribution, perplexity, ngram_order, ngram_perplexity } = self.step(&words, budget)?;
        let count = words.held_out().len();
        let shown = format!(
            "On {} held out, its perplexity is {perplexity:.4} a symbol. The best n-gram, with n = {ngram_order}, has \
             {ngram_perplexity:.4}.",
            counted(count as u64, "word")
        );
        let few = ("weak_evidence", "So few words say little about their source. Give a few hundred, or more.".into());
        Ok(FittedModel {
            model: distribution.to_model(),
            held_out: HeldOut {
                words: count,
                perplexity: Some(perplexity),
                ngram_order: Some(ngram_order),
                ngram_perplexity: Some(ngram_perplexity),
                ..HeldOut::default()
            },
            shown,
            warnings: (count < FEWEST_HELD_OUT).then_some(few).into_iter().collect(),
            stopped: None,
        })
    }
}
