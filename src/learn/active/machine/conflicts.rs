//! Traces each word in the tree that contradicts a hypothesis to its cause.
//!
//! Let a conflict begin with some prefix, and put the basis's word for the state that it reaches in its place.
//! For the empty prefix the hypothesis is still wrong on the result, and for the whole word it is right. Where
//! that changes, a frontier node is apart from its candidate (Rivest and Schapire, 1993).

use super::discrimination::LARGEST_BUCKET;
use super::frontier::Frontier;
use super::misfits::WrongSuffixes;
use crate::learn::active::context::{Context, Step};
use crate::learn::active::table::ObservationTable;
use crate::model::machine::{Label, Machine};
use crate::model::word::Word;

/// A large hypothesis has many faults at once, so the conflicts that are collected grow with its states. Where a word
/// shows one output, nearly every new state comes from a conflict.
const STATES_A_MEALY_CONFLICT: usize = 8;
const STATES_A_CONFLICT: usize = 2;

/// A hypothesis that is known to be wrong, until it is known where.
pub(super) struct Conflicts {
    hypothesis: Machine,
    pub list: Vec<Conflict>,
}

/// A word whose last output the hypothesis has wrong, and how far the search for the cause has come.
pub(super) struct Conflict {
    word: Word,
    predicted: Label,
    /// With a prefix of the first length replaced, the hypothesis is wrong. With one of the second, it is right.
    wrong: usize,
    right: usize,
    /// The next prefix to be tried is at most this much shorter than `right`.
    stride: usize,
}

impl Conflicts {
    /// Those that leave the basis for the fewest steps. `hypothesis` is the fold of `frontier`.
    pub fn new(hypothesis: Machine, shortest: WrongSuffixes, frontier: &Frontier, table: &ObservationTable) -> Self {
        let mut found: Vec<(Word, usize)> = shortest.into_iter().flatten().collect();
        found.sort_by_cached_key(|(suffix, _)| suffix.len());
        let rarity = if hypothesis.kind.is_mealy() { STATES_A_MEALY_CONFLICT } else { STATES_A_CONFLICT };
        found.truncate(1 + hypothesis.states.saturating_sub(LARGEST_BUCKET) / rarity);
        let conflict = |(suffix, transition): (Word, usize)| {
            let word = frontier.word(table, transition, &suffix);
            let last = word.len() - 1;
            let predicted = hypothesis.step_label(hypothesis.run(0, &word[..last]), word[last]);
            let right = if hypothesis.kind.is_mealy() { last } else { word.len() };
            Conflict { predicted, wrong: last - suffix.len(), right, stride: 1, word }
        };
        Self { list: found.into_iter().map(conflict).collect(), hypothesis }
    }

    pub fn into_hypothesis(self) -> Machine {
        self.hypothesis
    }

    /// For each conflict, a transition whose node is apart from its candidate. It asks about all of them at once.
    pub fn causes(&mut self, frontier: &Frontier, table: &ObservationTable, context: &Context) -> Step<Vec<usize>> {
        let hypothesis = &self.hypothesis;
        let words = self.list.iter_mut().filter_map(|conflict| conflict.narrow(hypothesis, table, context));
        context.require(words.collect())?;
        let cause = |Conflict { word, wrong, .. }: &Conflict| {
            frontier.transition(hypothesis.run(0, &word[..*wrong]), word[*wrong])
        };
        Ok(self.list.iter().map(cause).collect())
    }
}

impl Conflict {
    /// Searches on, and gives the word that must be asked next. There is none once the cause is found.
    /// It starts from the end, where the words are short and the cause usually is, in steps that double.
    fn narrow(&mut self, hypothesis: &Machine, table: &ObservationTable, context: &Context) -> Option<Word> {
        let word = &self.word;
        let shift = |cut: usize| [&table.prefixes[hypothesis.run(0, &word[..cut])][..], &word[cut..]].concat();
        while self.right - self.wrong > 1 {
            let best = self.right.saturating_sub(self.stride).max(self.wrong.midpoint(self.right));
            let cuts = std::iter::once(best).chain((self.wrong + 1..self.right).rev());
            let askable = cuts.map(|cut| (cut, shift(cut))).find(|(_, shifted)| context.can_ask(shifted));
            let (cut, shifted) = askable.unwrap_or_else(|| (best, shift(best)));
            match context.facts.last_label(&shifted) {
                None => return Some(shifted),
                Some(label) if label == self.predicted => self.right = cut,
                Some(_) => self.wrong = cut,
            }
            self.stride *= 2;
        }
        None
    }
}
