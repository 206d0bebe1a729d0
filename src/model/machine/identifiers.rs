//! For each state, a few words that tell it from all the others.
//!
//! One word splits the states by their responses, and each part is split again. A state's identifiers are
//! the words that its parts were split by. So any two states share one that they answer differently, as the
//! harmonised state identifiers of Luo, Petrenko and von Bochmann (1995) must.

use std::collections::BTreeMap;

use super::deterministic::{Label, Machine};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::{Symbol, Word, extended};

/// A Mealy machine's word goes on while one more symbol tells more states apart, up to this length.
const LONGEST_EXTENSION: usize = 4;
/// A part with more states is split by a state in its middle.
const LARGEST_PART_BY_ITS_END: usize = 40;

impl Machine {
    /// The machine must be minimal. A state's first word tells it from the sink, if there is one.
    pub(crate) fn identifiers(&self, budget: Budget) -> Result<Vec<Vec<Word>>> {
        let sink = (0..self.states).find(|&state| self.is_sink(state));
        let mut identifiers = vec![Vec::new(); self.states];
        let mut parts = vec![(0..self.states).collect::<Vec<_>>()];
        while let Some(part) = parts.pop() {
            budget.check()?;
            let Some(word) = self.splitter(&part, sink, budget)? else { continue };
            let had_sink = sink.is_some_and(|sink| part.contains(&sink));
            for smaller in self.split(&part, &word) {
                let leaves_sink = had_sink && sink.is_some_and(|sink| !smaller.contains(&sink));
                for &state in &smaller {
                    let place = if leaves_sink { 0 } else { identifiers[state].len() };
                    identifiers[state].insert(place, word.clone());
                }
                parts.push(smaller);
            }
        }
        Ok(identifiers)
    }

    /// The states of `part`, grouped by their responses to `word`.
    fn split(&self, part: &[usize], word: &[Symbol]) -> Vec<Vec<usize>> {
        let mut groups: BTreeMap<Vec<Label>, Vec<usize>> = BTreeMap::new();
        for &state in part {
            groups.entry(self.response(state, word)).or_default().push(state);
        }
        groups.into_values().collect()
    }

    /// A word that not all of `part` answer alike. `None` if it is one state.
    fn splitter(&self, part: &[usize], sink: Option<usize>, budget: Budget) -> Result<Option<Word>> {
        let first = sink.filter(|sink| part.contains(sink)).unwrap_or(part[0]);
        // In a long chain, what tells the last state from the first takes just one state off.
        let end = if part.len() > LARGEST_PART_BY_ITS_END { part.len() / 2 } else { part.len() };
        let Some(&second) = part[..end].iter().rfind(|&&state| state != first) else { return Ok(None) };
        if !self.kind.is_mealy() {
            return self.separator(first, second, budget);
        }
        let mut word = match self.best_extension(part, &[]) {
            Some(word) => word,
            None => self.separator(first, second, budget)?.unwrap_or_default(),
        };
        while word.len() < LONGEST_EXTENSION
            && let Some(longer) = self.best_extension(part, &word)
        {
            budget.check()?;
            word = longer;
        }
        Ok(Some(word).filter(|word| !word.is_empty()))
    }

    /// `word` with the symbol that splits `part` most finely, if any splits it more finely than `word` does.
    fn best_extension(&self, part: &[usize], word: &[Symbol]) -> Option<Word> {
        let pairs_left = |word: &[Symbol]| self.split(part, word).iter().map(|group| group.len().pow(2)).sum::<usize>();
        let longer = self.alphabet.symbols().map(|symbol| extended(word, symbol));
        longer.min_by_key(|longer| pairs_left(longer)).filter(|best| pairs_left(best) < pairs_left(word))
    }
}
