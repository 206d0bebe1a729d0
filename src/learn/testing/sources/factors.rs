//! De Bruijn sequences cut into long words, for a difference in a rare factor.
//!
//! The sequence of order m holds every word of m symbols once. The orders come one after another,
//! and the pieces overlap so that no factor is cut.

use std::sync::OnceLock;

use super::source::{TestContext, TestSource, shuffled};
use crate::model::word::{Symbol, Word};

/// No longer sequence is built. Uniform words take over from there.
const LONGEST_SEQUENCE: usize = 1 << 22;
/// The length of a piece does not follow the hypothesis, so that every round gets the same pieces.
const PIECE: usize = 128;

pub(crate) struct Factors {
    orders: Vec<Order>,
    piece: usize,
}

struct Order {
    factor_length: usize,
    pieces: u64,
    sequence: OnceLock<Word>,
}

impl Factors {
    pub fn new(context: &TestContext) -> Self {
        let symbols = context.graph.symbols;
        let piece = PIECE.min(context.longest);
        let mut orders = Vec::new();
        for factor_length in (1..=piece).take_while(|_| symbols > 1) {
            let Some(length) = symbols.checked_pow(factor_length as u32).filter(|&length| length <= LONGEST_SEQUENCE)
            else {
                break;
            };
            let pieces = length.div_ceil(piece + 1 - factor_length) as u64;
            orders.push(Order { factor_length, pieces, sequence: OnceLock::new() });
        }
        Self { orders, piece }
    }
}

impl TestSource for Factors {
    fn count(&self) -> u64 {
        self.orders.iter().map(|order| order.pieces).sum()
    }

    fn word(&self, context: &TestContext, mut index: u64, _: u64) -> Word {
        for Order { factor_length, pieces, sequence } in &self.orders {
            if index >= *pieces {
                index -= pieces;
                continue;
            }
            let sequence = sequence.get_or_init(|| de_bruijn(context.graph.symbols, *factor_length, context.seed));
            let start = shuffled(index, *pieces, context.seed) as usize * (self.piece + 1 - factor_length);
            let length = self.piece.min(sequence.len() + factor_length - 1);
            return (start..start + length).map(|place| sequence[place % sequence.len()]).collect();
        }
        Word::new()
    }
}

/// The cyclic sequence: the Lyndon words whose length divides `order`, in order (Fredricksen and Maiorana, 1978).
pub(super) fn de_bruijn(symbols: usize, order: usize, seed: u64) -> Word {
    let last = symbols as Symbol - 1;
    let mut sequence = Word::new();
    let mut lyndon: Word = vec![0];
    loop {
        if order.is_multiple_of(lyndon.len()) {
            sequence.extend(lyndon.iter().map(|&symbol| shuffled(symbol.into(), symbols as u64, seed) as Symbol));
        }
        lyndon = lyndon.iter().copied().cycle().take(order).collect();
        while lyndon.last() == Some(&last) {
            lyndon.pop();
        }
        match lyndon.last_mut() {
            Some(symbol) => *symbol += 1,
            None => return sequence,
        }
    }
}
