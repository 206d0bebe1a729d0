//! An n-gram model with interpolated absolute discounting (Ney, Essen and Kneser, 1994). It is the baseline of a fit,
//! and as an automaton it may be part of the result.

use hashbrown::HashMap;

use crate::budget::Budget;
use crate::error::Result;
use crate::model::distribution::{Distribution, RandomMove};
use crate::model::word::{Alphabet, Symbol};

const DISCOUNT: f64 = 0.75;
const HIGHEST_ORDER: usize = 8;
/// No higher order is tried once there are this many contexts.
const MOST_CONTEXTS: usize = 1 << 19;
/// In a context it stands before the first symbol, and as an outcome after the last.
const BOUNDARY: Symbol = Symbol::MAX;

#[derive(Clone, Copy, Default)]
struct NGramContext {
    /// The context without its oldest symbol, and that symbol.
    shorter: u32,
    oldest: Symbol,
    length: usize,
    count: u32,
    /// How many different outcomes have followed it.
    outcomes: u32,
}

pub(super) struct NGram {
    symbols: usize,
    /// The n: one more than the longest context.
    pub order: usize,
    /// The empty one is first.
    contexts: Vec<NGramContext>,
    longer: HashMap<(u32, Symbol), u32>,
    counts: HashMap<(u32, Symbol), u32>,
}

impl NGram {
    /// With the order that suits `held_out` best. It also gives its log-likelihood there.
    pub fn fit(words: &[&[Symbol]], held_out: &[&[Symbol]], symbols: usize, budget: Budget) -> Result<(Self, f64)> {
        let mut model = Self::empty(symbols);
        let mut at_each_place = empty_contexts(words);
        let mut best = f64::NEG_INFINITY;
        while model.order < HIGHEST_ORDER && model.contexts.len() < MOST_CONTEXTS {
            model.add_order(words, &mut at_each_place, budget)?;
            let log_likelihood = held_out.iter().map(|word| model.log_probability(word)).sum();
            if log_likelihood <= best {
                model.order -= 1;
                break;
            }
            best = log_likelihood;
        }
        Ok((model, best))
    }

    /// With its own order, for other `words`.
    pub fn refitted(&self, words: &[&[Symbol]], budget: Budget) -> Result<Self> {
        let mut model = Self::empty(self.symbols);
        let mut at_each_place = empty_contexts(words);
        while model.order < self.order {
            model.add_order(words, &mut at_each_place, budget)?;
        }
        Ok(model)
    }

    fn empty(symbols: usize) -> Self {
        Self {
            symbols,
            order: 0,
            contexts: vec![NGramContext::default()],
            longer: HashMap::new(),
            counts: HashMap::new(),
        }
    }

    /// `contexts` has the longest context of each place so far, unless it has reached the start of its word.
    fn add_order(&mut self, words: &[&[Symbol]], contexts: &mut [Option<u32>], budget: Budget) -> Result<()> {
        let length = self.order;
        let places = words.iter().flat_map(|word| (0..=word.len()).map(move |place| (word, place)));
        for (step, ((word, place), context)) in places.zip(contexts).enumerate() {
            budget.tick(step)?;
            if length > 0 {
                *context =
                    context.zip(older(&word[..place], length)).map(|(shorter, oldest)| self.extend(shorter, oldest));
            }
            let Some(context) = *context else { continue };
            let count = self.counts.entry((context, word.get(place).copied().unwrap_or(BOUNDARY))).or_default();
            *count += 1;
            self.contexts[context as usize].outcomes += u32::from(*count == 1);
            self.contexts[context as usize].count += 1;
        }
        self.order += 1;
        Ok(())
    }

    fn extend(&mut self, shorter: u32, oldest: Symbol) -> u32 {
        *self.longer.entry((shorter, oldest)).or_insert_with(|| {
            let length = self.contexts[shorter as usize].length + 1;
            self.contexts.push(NGramContext { shorter, oldest, length, count: 0, outcomes: 0 });
            self.contexts.len() as u32 - 1
        })
    }

    /// The longest that has been seen this often, of those whose symbols `back` gives by their distance.
    fn context(&self, back: impl Fn(usize) -> Option<Symbol>, fewest: u32) -> u32 {
        let mut context = 0;
        for length in 1..self.order {
            let longer = back(length).and_then(|oldest| self.longer.get(&(context, oldest)));
            match longer {
                Some(&longer) if self.contexts[longer as usize].count >= fewest => context = longer,
                _ => break,
            }
        }
        context
    }

    fn probability(&self, context: u32, outcome: Symbol) -> f64 {
        let NGramContext { shorter, count, outcomes, .. } = self.contexts[context as usize];
        let lower = if context == 0 { 1.0 / (self.symbols + 1) as f64 } else { self.probability(shorter, outcome) };
        let own = self.counts.get(&(context, outcome)).map_or(0.0, |&count| f64::from(count) - DISCOUNT);
        (own + DISCOUNT * f64::from(outcomes) * lower) / f64::from(count)
    }

    fn log_probability(&self, word: &[Symbol]) -> f64 {
        let at = |place: usize| {
            let context = self.context(|length| older(&word[..place], length), 1);
            self.probability(context, word.get(place).copied().unwrap_or(BOUNDARY)).ln()
        };
        (0..=word.len()).map(at).sum()
    }

    /// A deterministic automaton whose states are the commonest contexts, at most this number.
    pub fn automaton(&self, alphabet: &Alphabet, most_states: usize) -> Distribution {
        let usable = self.contexts.iter().filter(|context| context.length < self.order);
        let mut counts: Vec<u32> = usable.map(|context| context.count).collect();
        counts.sort_unstable_by(|a, b| b.cmp(a));
        let fewest = counts.get(most_states).map_or(1, |count| count + 1);
        let mut states = vec![self.context(|length| older(&[], length), fewest)];
        let mut numbers: HashMap<u32, u32> = [(states[0], 0)].into();
        let mut moves: Vec<Vec<RandomMove>> = Vec::new();
        while let Some(&context) = states.get(moves.len()) {
            let oldest_first = std::iter::successors(Some(context), |&c| Some(self.contexts[c as usize].shorter));
            let mut history: Vec<Symbol> =
                oldest_first.take_while(|&c| c != 0).map(|c| self.contexts[c as usize].oldest).collect();
            let mut row = Vec::new();
            for symbol in alphabet.symbols() {
                history.push(symbol);
                let next = self.context(|length| Some(history[history.len().checked_sub(length)?]), fewest);
                history.pop();
                let to = *numbers.entry(next).or_insert_with(|| {
                    states.push(next);
                    states.len() as u32 - 1
                });
                row.push(RandomMove { symbol, to, probability: self.probability(context, symbol) });
            }
            moves.push(row);
        }
        let finals = states.iter().map(|&context| self.probability(context, BOUNDARY)).collect();
        let initial = (0..states.len()).map(|state| f64::from(state == 0)).collect();
        Distribution { alphabet: alphabet.clone(), initial, finals, moves }
    }
}

/// One for each symbol of `words`, and for the end of each.
fn empty_contexts(words: &[&[Symbol]]) -> Vec<Option<u32>> {
    vec![Some(0); words.iter().map(|word| word.len() + 1).sum()]
}

/// The symbol at this `distance` before the end of `prefix`.
fn older(prefix: &[Symbol], distance: usize) -> Option<Symbol> {
    match prefix.len().checked_sub(distance) {
        Some(place) => Some(prefix[place]),
        None => (distance == prefix.len() + 1).then_some(BOUNDARY),
    }
}
