//! Where the transitions that have been decided tend to lead, by their input and output.
//!
//! In a protocol, a reply such as "not allowed" mostly leaves the state as it is, or leads to the sink. That is learned
//! from the machine so far, and is the prior for the next transition's target.

use hashbrown::HashMap;

use super::tree::{Exchange, NONE};

/// In the place of a target: the state that the transition leaves.
const LOOP: u32 = NONE;

pub(super) struct Habits {
    /// A context's own transitions outweigh the wider context once there are more than this number.
    doubt: f64,
    /// By context, how many transitions there are.
    totals: HashMap<Exchange, f64>,
    /// By context and target.
    counts: HashMap<(Exchange, u32), f64>,
}

/// From the widest to the narrowest: any transition, those with the output, and those with the input too.
fn contexts((symbol, output): Exchange) -> [Exchange; 3] {
    [(NONE, NONE), (NONE, output), (symbol, output)]
}

impl Habits {
    pub fn new(doubt: f64) -> Self {
        Self { doubt, totals: HashMap::new(), counts: HashMap::new() }
    }

    pub fn add(&mut self, source: u32, exchange: Exchange, target: u32) {
        let habit = if target == source { LOOP } else { target };
        for context in contexts(exchange) {
            *self.totals.entry(context).or_default() += 1.0;
            *self.counts.entry((context, habit)).or_default() += 1.0;
        }
    }

    /// The logarithm of the probability of `target`, which is one of this number of `states`.
    pub fn log_probability(&self, source: u32, exchange: Exchange, target: u32, states: usize) -> f64 {
        let mut probability = 1.0 / (states + 1) as f64;
        for context in contexts(exchange) {
            let count = |habit: u32| self.counts.get(&(context, habit)).copied().unwrap_or(0.0);
            let matches = count(target) + if target == source { count(LOOP) } else { 0.0 };
            let total = self.totals.get(&context).copied().unwrap_or(0.0);
            probability = (matches + self.doubt * probability) / (total + self.doubt);
        }
        probability.ln()
    }
}
