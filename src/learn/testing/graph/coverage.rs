//! How often each symbol has been tried straight after each transition.

use hashbrown::HashMap;

use crate::model::word::Symbol;

/// The transition of `state` and `symbol`, and the symbol after it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TransitionPair {
    pub state: usize,
    pub symbol: Symbol,
    pub next: Symbol,
}

#[derive(Clone, Default)]
pub(crate) struct Coverage(HashMap<TransitionPair, u32>);

impl Coverage {
    pub fn add(&mut self, pair: TransitionPair) {
        *self.0.entry(pair).or_default() += 1;
    }

    pub(crate) fn count(&self, pair: TransitionPair) -> u32 {
        self.0.get(&pair).copied().unwrap_or(0)
    }
}
