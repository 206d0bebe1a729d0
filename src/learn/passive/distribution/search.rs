//! The search for a distribution. After each round the held-out words choose a mixture of the automata so far.

use serde::{Deserialize, Serialize};

use super::counting::first_words;
use super::mixture::{Mix, mix};
use super::ngram::NGram;
use super::rounds::{Rounds, refine};
use super::runs::{SavedRun, Trained};
use super::smoothing::smoothed;
use super::split::SplitWords;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::distribution::Distribution;

const NGRAM_SYMBOLS: usize = 2_000_000;
const NGRAM_TRANSITIONS: usize = 60_000;
/// The n-gram has very many states, so it needs this share of a mixture to be in it.
const LEAST_NGRAM_SHARE: f64 = 0.25;
const MOST_MIXED: usize = 6;
/// One automaton is easier to read than a mixture. It is taken if its held-out log-likelihood is within this.
const NEGLIGIBLE_LOSS: f64 = 1.0;
/// The targets of a symbol that a state never emitted. Above the second number of symbols it has one, to keep the model
/// small.
const GUESSES: usize = 3;
const MOST_SYMBOLS_WITH_GUESSES: usize = 256;

/// The best model so far.
pub(super) struct Estimate {
    pub distribution: Distribution,
    /// These are of the held-out words, before the model was fitted to them too.
    pub perplexity: f64,
    pub ngram_order: usize,
    pub ngram_perplexity: f64,
}

/// It is stored.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct DistributionSearch {
    pub(super) seed: u64,
    /// If the result must be one automaton, of at most this size.
    states: Option<usize>,
    /// `None` before the first step, which only counts n-grams.
    rounds: Option<Rounds>,
    /// Those of the best mixture so far, beside the n-gram.
    mixed: Vec<SavedRun>,
    is_over: bool,
}

impl DistributionSearch {
    pub fn new(seed: u64, states: Option<usize>) -> Self {
        Self { seed, states, rounds: None, mixed: Vec::new(), is_over: false }
    }

    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// After an error it stands where it did. The last step fits the model to the held-out words too.
    pub(super) fn step(&mut self, words: &SplitWords, budget: Budget) -> Result<Estimate> {
        let mut next = self.clone();
        match &mut next.rounds {
            None => next.rounds = Some(Rounds::default()),
            Some(rounds) if rounds.are_enough() => next.is_over = true,
            Some(rounds) => {
                next.mixed.extend(rounds.next(words, self.states, self.seed, budget)?.iter().map(SavedRun::of))
            }
        }
        let estimate = next.estimate(words, budget)?;
        *self = if next.is_over { Self { is_over: true, ..Self::new(self.seed, self.states) } } else { next };
        Ok(estimate)
    }

    /// It drops the automata that have no share in the mixture.
    fn estimate(&mut self, words: &SplitWords, budget: Budget) -> Result<Estimate> {
        let alphabet = words.alphabet;
        let counted = first_words(words.training(), NGRAM_SYMBOLS);
        let (ngram, of_ngram) = NGram::fit(counted, words.held_out(), alphabet.len(), budget)?;
        let contexts = (NGRAM_TRANSITIONS / alphabet.len().max(1)).min(self.states.unwrap_or(usize::MAX));
        let mut models = vec![ngram.automaton(alphabet, contexts)];
        models.extend(self.mixed.iter().map(|run| self.distribution(&run.restored(alphabet.len()), words)));
        let scores = models.iter().map(|model| model.log_probabilities(words.held_out(), budget));
        let scores = scores.collect::<Result<Vec<_>>>()?;
        let mixture = self.mixture(&scores);
        let single = smallest_as_good(&models, &scores, &mixture);
        let Mix { shares, log_likelihood } = single.as_ref().unwrap_or(&mixture);

        let mut parts = Vec::new();
        for (place, model) in models.into_iter().enumerate().filter(|&(place, _)| shares[place] > 0.0) {
            let part = match place.checked_sub(1) {
                _ if !self.is_over => model,
                Some(run) => self.on_all_words(&self.mixed[run], words, budget)?,
                None => ngram.refitted(first_words(&words.all, NGRAM_SYMBOLS), budget)?.automaton(alphabet, contexts),
            };
            parts.push((shares[place], part));
        }
        let mut shares_in_mixture = mixture.shares[1..].iter();
        self.mixed.retain(|_| shares_in_mixture.next().is_some_and(|&share| share > 0.0));
        Ok(Estimate {
            distribution: Distribution::mixture(alphabet, &parts),
            perplexity: words.perplexity(*log_likelihood),
            ngram_order: ngram.order,
            ngram_perplexity: words.perplexity(of_ngram),
        })
    }

    /// The first of the `scores` are the n-gram's.
    fn mixture(&self, scores: &[Vec<f64>]) -> Mix {
        if self.states.is_some() {
            let total = |model: &usize| scores[*model].iter().sum::<f64>();
            let best = (0..scores.len()).max_by(|a, b| total(a).total_cmp(&total(b))).unwrap_or(0);
            return mix(scores, best..best + 1, 1);
        }
        let with_ngram = mix(scores, 0..scores.len(), MOST_MIXED);
        if with_ngram.shares[0] >= LEAST_NGRAM_SHARE { with_ngram } else { mix(scores, 1..scores.len(), MOST_MIXED) }
    }

    fn distribution(&self, run: &Trained, words: &SplitWords) -> Distribution {
        let guesses =
            if self.states.is_some() || words.alphabet.len() > MOST_SYMBOLS_WITH_GUESSES { 1 } else { GUESSES };
        smoothed(&run.counts, run.choice, words.alphabet, guesses)
    }

    fn on_all_words(&self, run: &SavedRun, words: &SplitWords, budget: Budget) -> Result<Distribution> {
        let mut runs = [run.restored(words.alphabet.len())];
        refine(&mut runs, &words.all, budget)?;
        Ok(self.distribution(&runs[0], words))
    }
}

/// The smallest one of the `models` that is as good as their `mixture`.
fn smallest_as_good(models: &[Distribution], scores: &[Vec<f64>], mixture: &Mix) -> Option<Mix> {
    let is_as_good = |&model: &usize| scores[model].iter().sum::<f64>() >= mixture.log_likelihood - NEGLIGIBLE_LOSS;
    let smallest = (0..models.len()).filter(is_as_good).min_by_key(|&model| models[model].states())?;
    Some(mix(scores, smallest..smallest + 1, 1))
}
