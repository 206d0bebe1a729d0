//! A probabilistic automaton, held for scoring words and for drawing them.

use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::{Alphabet, Symbol, Word};

/// The traffic is summed until the words that are still going on have less than this probability,
const NEGLIGIBLE_MASS: f64 = 1e-6;
/// or until this number of transitions has been followed.
const MOST_TRAFFIC_WORK: usize = 50_000_000;

/// A transition out of a state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RandomMove {
    pub symbol: Symbol,
    pub to: u32,
    pub probability: f64,
}

/// A probability for each word: an automaton over the reals with no negative weight. Its initial weights sum to one, and
/// so do the final and the outgoing weights of each state. [`Model::to_distribution`](crate::Model::to_distribution)
/// gives one.
#[derive(Clone, Debug)]
pub struct Distribution {
    pub(crate) alphabet: Alphabet,
    pub(crate) initial: Vec<f64>,
    pub(crate) finals: Vec<f64>,
    /// For each state, in the order of their symbols.
    pub(crate) moves: Vec<Vec<RandomMove>>,
}

/// The probability of each state after a prefix, given that prefix.
pub(crate) struct Forward<'a> {
    distribution: &'a Distribution,
    states: Vec<(u32, f64)>,
    /// The logarithm of the probability that a word begins with the prefix.
    log_prefix: f64,
    /// All zero between two steps.
    sums: Vec<f64>,
    reached: Vec<u32>,
}

impl Distribution {
    /// The symbols of its words.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The natural logarithm of the probability of `word`. A long word's probability is itself too small for a float.
    pub fn log_probability(&self, word: &[impl AsRef<str>]) -> Result<f64> {
        Ok(self.forward().log_probability(&self.alphabet.word(word)?))
    }

    /// After `prefix`, the probability of each symbol of the alphabet, and last that of the word's end. They are all zero
    /// if no word begins so.
    pub fn next_symbol(&self, prefix: &[impl AsRef<str>]) -> Result<Vec<f64>> {
        let mut forward = self.forward();
        forward.read(&self.alphabet.word(prefix)?);
        Ok(forward.next_symbol())
    }

    /// Words drawn at random, without end. One that would have more than `longest` symbols is `None`.
    pub fn draw(&self, seed: u64, longest: usize) -> impl Iterator<Item = Option<Word>> {
        let mut rng = fastrand::Rng::with_seed(seed);
        std::iter::repeat_with(move || self.draw_one(&mut rng, longest))
    }

    fn draw_one(&self, rng: &mut fastrand::Rng, longest: usize) -> Option<Word> {
        let last_start = self.initial.iter().rposition(|&probability| probability > 0.0)?;
        let mut state = pick(rng, self.initial.iter().copied()).unwrap_or(last_start);
        let mut word = Word::new();
        while let Some(place) = pick(rng, self.moves[state].iter().map(|next| next.probability)) {
            if word.len() == longest {
                return None;
            }
            let next = self.moves[state][place];
            word.push(next.symbol);
            state = next.to as usize;
        }
        Some(word)
    }

    pub(crate) fn states(&self) -> usize {
        self.initial.len()
    }

    pub(crate) fn transitions(&self) -> usize {
        self.moves.iter().map(Vec::len).sum()
    }

    pub(crate) fn forward(&self) -> Forward<'_> {
        let sums = vec![0.0; self.states()];
        Forward { distribution: self, states: Vec::new(), log_prefix: 0.0, sums, reached: Vec::new() }
    }

    /// The [`log_probability`](Self::log_probability) of each word, on all threads.
    pub(crate) fn log_probabilities(&self, words: &[&[Symbol]], budget: Budget) -> Result<Vec<f64>> {
        const WORDS_A_PART: usize = 64;
        let parts: Vec<&[&[Symbol]]> = words.chunks(WORDS_A_PART).collect();
        let symbols: usize = words.iter().map(|word| word.len()).sum();
        let cost = self.states() * (1 + symbols / parts.len().max(1));
        let of_part = |part: &&[&[Symbol]]| {
            let mut forward = self.forward();
            part.iter().map(|word| forward.log_probability(word)).collect::<Vec<f64>>()
        };
        Ok(budget.map(&parts, cost, of_part)?.concat())
    }

    /// How often one word is in each state, on average.
    pub(crate) fn visits(&self) -> Vec<f64> {
        let mut visits = vec![0.0; self.states()];
        let mut present = self.initial.clone();
        for _ in 0..=MOST_TRAFFIC_WORK / (1 + self.transitions() + self.states()) {
            let mut next = vec![0.0; self.states()];
            for (state, &mass) in present.iter().enumerate() {
                visits[state] += mass;
                for step in &self.moves[state] {
                    next[step.to as usize] += mass * step.probability;
                }
            }
            if next.iter().sum::<f64>() < NEGLIGIBLE_MASS {
                break;
            }
            present = next;
        }
        visits
    }

    /// Draws a word from one of `parts`, each with its share. They have one alphabet, and the shares sum to one.
    pub(crate) fn mixture(alphabet: &Alphabet, parts: &[(f64, Self)]) -> Self {
        let mut whole = Self { alphabet: alphabet.clone(), initial: Vec::new(), finals: Vec::new(), moves: Vec::new() };
        for (share, part) in parts {
            let offset = whole.states() as u32;
            whole.initial.extend(part.initial.iter().map(|probability| share * probability));
            whole.finals.extend(&part.finals);
            for moves in &part.moves {
                whole.moves.push(moves.iter().map(|step| RandomMove { to: step.to + offset, ..*step }).collect());
            }
        }
        whole
    }
}

/// The place of one of the `probabilities`, or `None` with the probability that they leave.
pub(crate) fn pick(rng: &mut fastrand::Rng, probabilities: impl Iterator<Item = f64>) -> Option<usize> {
    let mut rest = rng.f64();
    for (place, probability) in probabilities.enumerate() {
        rest -= probability;
        if rest < 0.0 {
            return Some(place);
        }
    }
    None
}

impl Forward<'_> {
    pub fn log_probability(&mut self, word: &[Symbol]) -> f64 {
        self.read(word);
        self.log_prefix + self.end().ln()
    }

    /// Begins again, and reads `prefix`.
    pub fn read(&mut self, prefix: &[Symbol]) {
        self.states.clear();
        self.states.extend((0..).zip(self.distribution.initial.iter().copied()).filter(|&(_, mass)| mass > 0.0));
        self.log_prefix = 0.0;
        for &symbol in prefix {
            self.step(symbol);
        }
    }

    /// Gives the probability that `symbol` came next.
    pub fn step(&mut self, symbol: Symbol) -> f64 {
        for &(state, mass) in &self.states {
            let moves = &self.distribution.moves[state as usize];
            let first = moves.partition_point(|step| step.symbol < symbol);
            for step in moves[first..].iter().take_while(|step| step.symbol == symbol) {
                let sum = &mut self.sums[step.to as usize];
                let added = mass * step.probability;
                if *sum == 0.0 && added > 0.0 {
                    self.reached.push(step.to);
                }
                *sum += added;
            }
        }
        let total: f64 = self.reached.iter().map(|&state| self.sums[state as usize]).sum();
        self.states.clear();
        for state in self.reached.drain(..) {
            self.states.push((state, std::mem::take(&mut self.sums[state as usize]) / total));
        }
        self.log_prefix += total.ln();
        total
    }

    /// The probability that the word ends here.
    pub fn end(&self) -> f64 {
        self.states.iter().map(|&(state, mass)| mass * self.distribution.finals[state as usize]).sum()
    }

    pub fn next_symbol(&self) -> Vec<f64> {
        let mut probabilities = vec![0.0; self.distribution.alphabet.len()];
        for &(state, mass) in &self.states {
            for step in &self.distribution.moves[state as usize] {
                probabilities[step.symbol as usize] += mass * step.probability;
            }
        }
        probabilities.push(self.end());
        probabilities
    }
}
