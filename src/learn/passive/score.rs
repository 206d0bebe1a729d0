//! Holds a model against a sample, and finds the words that it expects least.

use serde::Serialize;

use super::sample::{Sample, SampleWord};
use crate::budget::Budget;
use crate::error::{Code, Result, counted, quote};
use crate::limits::Limits;
use crate::model::word::{Alphabet, Symbol, Word, show_names};
use crate::model::{Distribution, Model};

/// How well a model does on a sample.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// How many were scored.
    pub words: usize,
    /// For a distribution. It is for each symbol, and the end of a word counts as one. It leaves out the impossible
    /// words.
    pub perplexity: Option<f64>,
    /// For a distribution: how many words have the probability zero, such as those with a symbol that it lacks.
    pub impossible: Option<usize>,
    /// For any other model: how many words get the answer that the sample has.
    pub predicted: Option<usize>,
    /// The words that are least likely for their length, or else the first that depart from the model.
    pub odd: Vec<OddWord>,
    #[serde(skip)]
    is_of_traces: bool,
}

/// A word that a model does not expect.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct OddWord {
    /// Where it begins in its file.
    pub line: usize,
    /// The names of its symbols.
    pub word: Vec<String>,
    /// From 1: the least likely step, or the first that departs. It is `None` where that is the word's end.
    pub step: Option<usize>,
    /// For a distribution, unless the word is impossible: the natural logarithm.
    pub log_probability: Option<f64>,
    /// What any other model answers there. It has no answer for a symbol that it lacks.
    pub expected: Option<String>,
    /// What the sample has there.
    pub observed: Option<String>,
    /// Whether a fitted machine has taken a transition on the way that it only guessed.
    pub is_guess: bool,
}

/// Symbols are matched by name. It lists at most this number of `odd` words.
pub fn score(model: &Model, sample: &Sample, odd: usize, budget: Budget) -> Result<Score> {
    let scorer = Scorer::new(model.alphabet(), sample, odd);
    let has_weights = sample.kind().machine().is_none() && sample.words().any(|entry| entry.answer.is_some());
    match model.to_distribution() {
        Some(distribution) if !has_weights => scorer.likelihood(&distribution, budget),
        _ => scorer.predictions(model, budget),
    }
}

struct Scorer<'a> {
    sample: &'a Sample,
    /// For each symbol of the sample, the model's.
    symbols: Vec<Option<Symbol>>,
    most_odd: usize,
}

impl<'a> Scorer<'a> {
    fn new(alphabet: &Alphabet, sample: &'a Sample, most_odd: usize) -> Self {
        Self { sample, symbols: sample.alphabet().names().iter().map(|name| alphabet.find(name)).collect(), most_odd }
    }

    /// `word` in the model's symbols, as far as it has them.
    fn known_prefix(&self, word: &[Symbol]) -> Word {
        word.iter().map_while(|&symbol| self.symbols[symbol as usize]).collect()
    }

    fn odd_word(&self, entry: SampleWord, step: Option<usize>) -> OddWord {
        OddWord { line: entry.line, word: self.sample.alphabet().owned_names(entry.word), step, ..OddWord::default() }
    }

    fn likelihood(&self, distribution: &Distribution, budget: Budget) -> Result<Score> {
        const AT_ONCE: usize = 1 << 14;
        let entries: Vec<SampleWord> = self.sample.words().collect();
        let mut logs = Vec::new();
        for entries in entries.chunks(AT_ONCE) {
            let words: Vec<Word> = entries.iter().map(|entry| self.known_prefix(entry.word)).collect();
            let found = distribution.log_probabilities(&words.iter().map(Vec::as_slice).collect::<Vec<_>>(), budget)?;
            for ((entry, word), log) in entries.iter().zip(&words).zip(found) {
                logs.push(if word.len() == entry.word.len() { log } else { f64::NEG_INFINITY });
            }
        }
        let steps = |place: usize| (entries[place].word.len() + 1) as f64;
        let possible = || (0..entries.len()).filter(|&place| logs[place].is_finite());
        let total: f64 = possible().map(|place| logs[place]).sum();
        let mean = total / possible().map(steps).sum::<f64>().max(1.0);
        // By chance alone, a word strays from the mean by about the root of its length.
        let beyond_mean = |place: usize| (logs[place] - mean * steps(place)) / steps(place).sqrt();
        let mut order: Vec<usize> = (0..entries.len()).collect();
        order.sort_by(|&a, &b| beyond_mean(a).total_cmp(&beyond_mean(b)));
        let mut odd = Vec::new();
        for &place in order.iter().take(self.most_odd) {
            budget.check()?;
            let step = self.least_likely_step(distribution, entries[place].word);
            let log_probability = Some(logs[place]).filter(|log| log.is_finite());
            odd.push(OddWord { log_probability, ..self.odd_word(entries[place], step) });
        }
        Ok(Score {
            words: entries.len(),
            perplexity: possible().next().map(|_| (-mean).exp()),
            impossible: Some(entries.len() - possible().count()),
            odd,
            ..Score::default()
        })
    }

    fn least_likely_step(&self, distribution: &Distribution, word: &[Symbol]) -> Option<usize> {
        let known = self.known_prefix(word);
        let mut forward = distribution.forward();
        forward.read(&[]);
        let mut chances: Vec<f64> = known.iter().map(|&symbol| forward.step(symbol)).collect();
        chances.push(if known.len() == word.len() { forward.end() } else { 0.0 });
        let least = (0..chances.len()).min_by(|&a, &b| chances[a].total_cmp(&chances[b]))?;
        (least < word.len()).then_some(least + 1)
    }

    fn predictions(&self, model: &Model, budget: Budget) -> Result<Score> {
        let has_outputs = self.sample.kind().is_mealy();
        if model.kind.is_mealy() && !has_outputs || has_outputs && model.as_machine().is_none() {
            return Err(Code::InvalidRequest.because(match has_outputs {
                true => "the sample has an output for each step, and the model is no machine and no distribution",
                false => "the model is a Mealy machine, and the sample has no output for each step",
            }));
        }
        let mut score = Score::default();
        let mut predicted = 0;
        for entry in self.sample.words().filter(|entry| entry.answer.is_some()) {
            budget.tick(score.words)?;
            score.words += 1;
            let departure =
                self.departure(model, entry, budget).map_err(|error| error.at(format_args!("line {}", entry.line)))?;
            predicted += usize::from(departure.is_none());
            score.odd.extend(departure.filter(|_| score.odd.len() < self.most_odd));
        }
        if score.words == 0 {
            return Err(Code::InvalidRequest.because("the sample has only words, and the model is no distribution"));
        }
        Ok(Score { predicted: Some(predicted), is_of_traces: has_outputs, ..score })
    }

    fn departure(&self, model: &Model, entry: SampleWord, budget: Budget) -> Result<Option<OddWord>> {
        let known = self.known_prefix(entry.word);
        let observed = entry.answer.map(|answer| self.sample.texts(answer)).unwrap_or_default();
        let differs_at = |step: Option<usize>, expected: String, observed: &str| OddWord {
            expected: Some(expected),
            observed: Some(observed.into()),
            is_guess: model
                .as_machine()
                .is_some_and(|machine| machine.takes_a_guess(machine.start, &known[..step.unwrap_or(known.len())])),
            ..self.odd_word(entry, step)
        };
        if let Some(machine) = model.as_machine().filter(|_| self.sample.kind().is_mealy()) {
            let mut state = machine.start;
            for (step, (&symbol, observed)) in (1..).zip(known.iter().zip(&observed)) {
                let expected;
                (state, expected) = machine.step(state, symbol);
                if expected != observed && model.kind.parse(observed)?.as_text() != Some(expected) {
                    return Ok(Some(differs_at(Some(step), expected.into(), observed)));
                }
            }
        } else if known.len() == entry.word.len() {
            let expected = model.evaluate(known.clone(), budget)?;
            if !model.agrees(&known, &expected, &model.kind.parse_within(&observed[0], &Limits::DEFAULT)?) {
                model.kind.check_printable(&expected, &Limits::DEFAULT)?;
                return Ok(Some(differs_at(None, model.kind.print_as_spelled(&expected), &observed[0])));
            }
        }
        Ok((known.len() < entry.word.len()).then(|| self.odd_word(entry, Some(known.len() + 1))))
    }
}

impl Score {
    /// The score in a sentence, and a line for each odd word.
    pub fn describe(&self) -> String {
        let words = counted(self.words as u64, if self.is_of_traces { "trace" } else { "word" });
        let mut text = match (self.predicted, self.perplexity) {
            (Some(predicted), _) => {
                // Rounded down, so that 100% means all.
                let percent = (1000 * predicted / self.words) as f64 / 10.0;
                format!("The model predicts {predicted} of {words}: {percent:.1}%.")
            }
            (None, Some(perplexity)) => format!("The perplexity of {words} is {perplexity:.4} a symbol."),
            (None, None) => "No word has a probability.".into(),
        };
        if let Some(impossible) = self.impossible.filter(|&count| count > 0 && count < self.words) {
            text += &format!(" That leaves out {impossible} with the probability zero.");
        }
        if self.predicted.is_none() && !self.odd.is_empty() {
            text += "\nThe least likely for their length:";
        }
        for odd in &self.odd {
            text += &format!("\n  line {}: {}", odd.line, odd.describe(self.predicted.is_none()));
        }
        let unlisted = self.predicted.map_or(0, |predicted| self.words - predicted - self.odd.len());
        if unlisted > 0 { format!("{text}\n  and {unlisted} more") } else { text }
    }
}

impl OddWord {
    fn describe(&self, is_of_distribution: bool) -> String {
        let word = show_names(&self.word);
        let place = self.step.map(|step| format!("step {step}, {}", quote(&self.word[step - 1])));
        if is_of_distribution {
            let place = place.unwrap_or_else(|| "its end".into());
            return match self.log_probability {
                Some(log) => format!(
                    "{word} has the probability 10^{:.1}. Least likely is {place}",
                    log / std::f64::consts::LN_10
                ),
                None => format!("{word} is impossible at {place}"),
            };
        }
        let place = place.map_or(word, |place| place + ",");
        let Some((expected, observed)) = self.expected.as_ref().zip(self.observed.as_ref()) else {
            return format!("{place} is no symbol of the model");
        };
        let verb = if self.is_guess { "guesses" } else { "gives" };
        format!("{place} got {}, and the model {verb} {}", quote(observed), quote(expected))
    }
}
