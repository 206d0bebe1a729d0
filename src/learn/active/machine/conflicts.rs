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
use crate::model::machine::Machine;
use crate::model::word::{Symbol, Word};

/// A large hypothesis has many faults at once, so the conflicts that are collected grow with its states. Where a word
/// shows one output, nearly every new state comes from a conflict.
const STATES_A_MEALY_CONFLICT: usize = 8;
const STATES_A_CONFLICT: usize = 2;

/// A hypothesis that is known to be wrong, until it is known where.
pub(super) struct Conflicts {
    hypothesis: Machine,
    pub list: Vec<Conflict>,
}

/// A word whose last output the hypothesis has wrong.
pub(super) struct Conflict {
    pub word: Word,
    /// The length of its longest prefix in the basis.
    in_basis: usize,
}

/// How far the search for the cause of a conflict has come.
enum Trace {
    /// The transition from this state by this symbol.
    Cause(usize, Symbol),
    Needs(Word),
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
            Conflict { in_basis: word.len() - suffix.len() - 1, word }
        };
        Self { list: found.into_iter().map(conflict).collect(), hypothesis }
    }

    pub fn into_hypothesis(self) -> Machine {
        self.hypothesis
    }

    /// For each conflict, a transition whose node is apart from its candidate. It asks about all of them at once.
    pub fn causes(&self, frontier: &Frontier, table: &ObservationTable, context: &Context) -> Step<Vec<usize>> {
        let mut causes = Vec::new();
        let mut words = Vec::new();
        for conflict in &self.list {
            match self.trace(conflict, table, context) {
                Trace::Cause(state, symbol) => causes.push(frontier.transition(state, symbol)),
                Trace::Needs(word) => words.push(word),
            }
        }
        context.require(words)?;
        Ok(causes)
    }

    /// The search starts from the end, where the words are short and the cause usually is, in steps that double.
    fn trace(&self, conflict: &Conflict, table: &ObservationTable, context: &Context) -> Trace {
        let Conflict { word, in_basis } = conflict;
        let hypothesis = &self.hypothesis;
        let last = word.len() - 1;
        let predicted = hypothesis.step_label(hypothesis.run(0, &word[..last]), word[last]);
        let mut wrong = *in_basis;
        let mut right = if hypothesis.kind.is_mealy() { last } else { word.len() };
        let shift = |cut: usize| [&table.prefixes[hypothesis.run(0, &word[..cut])][..], &word[cut..]].concat();
        let mut stride = 1;
        while right - wrong > 1 {
            let best = right.saturating_sub(stride).max(wrong.midpoint(right));
            let mut cuts = std::iter::once(best).chain((wrong + 1..right).rev());
            let cut = cuts.find(|&cut| context.can_ask(&shift(cut))).unwrap_or(best);
            let shifted = shift(cut);
            match context.facts.last_label(&shifted) {
                None => return Trace::Needs(shifted),
                Some(label) if label == predicted => right = cut,
                Some(_) => wrong = cut,
            }
            stride *= 2;
        }
        Trace::Cause(hypothesis.run(0, &word[..wrong]), word[wrong])
    }
}
