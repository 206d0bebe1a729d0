//! Reads a table as a deterministic machine with outputs, to steer tests away from its dead ends.
//!
//! A protocol closes on most wrong moves, so a uniform word tests its first few symbols and no more.
//! A walk that stays alive tests a new path with every step. The reading is only a guess, and it
//! decides only which words are tried.

use fastrand::Rng;

use super::strategy::{Context, Table};
use crate::automaton::{Symbol, Word};
use crate::semiring::Semiring;

/// Above this many states, the guess costs more than it is likely to find.
const MOST_STATES: usize = 200;

/// For each prefix, the symbols that lead to no dead end, and the prefix that each seems to lead to.
pub(super) struct Skeleton(Vec<Vec<(Symbol, Option<usize>)>>);

impl Skeleton {
    /// `None` if the table shows no dead end. Its first prefix must be ε.
    pub fn guess<S: Semiring>(table: &Table, cx: &Context<S>) -> Option<Self> {
        let Table { prefixes, suffixes, .. } = table;
        (prefixes.first()?.is_empty() && prefixes.len() <= MOST_STATES && cx.alphabet.len() > 0).then_some(())?;
        // Two rows are one state if, after ε, they differ by a constant: the outputs so far.
        let columns: Vec<Word> = suffixes.iter().filter(|suffix| !suffix.is_empty()).cloned().collect();
        let alike = |x: &[S::Weight], y: &[S::Weight]| {
            x.iter().zip(y).all(|(a, b)| cx.semiring.add(a, &y[0]) == cx.semiring.add(b, &x[0]))
        };
        let (states, successors) =
            (cx.rows(prefixes, &columns).ok()?, cx.rows(&cx.successors(prefixes)[1..], &columns).ok()?);
        let targets: Vec<_> = successors.iter().map(|row| states.iter().position(|state| alike(row, state))).collect();
        let moves: Vec<&[Option<usize>]> = targets.chunks(cx.alphabet.len()).collect();
        let is_dead = |state: usize| moves[state].iter().all(|&target| target == Some(state));
        let live = |targets: &&[Option<usize>]| {
            (0..).zip(targets.iter().copied()).filter(|(_, to)| !to.is_some_and(is_dead)).collect()
        };
        (0..moves.len()).any(is_dead).then(|| Self(moves.iter().map(live).collect()))
    }

    /// `word` as far as its step into a dead end.
    pub fn trimmed(&self, mut word: Word) -> Word {
        let mut at = Some(0);
        let dies = |symbol: &Symbol| {
            let step = at.map(|state| self.0[state].iter().find(|(live, _)| live == symbol));
            at = step.flatten().and_then(|(_, target)| *target);
            step == Some(None)
        };
        word.truncate(word.iter().position(dies).map_or(usize::MAX, |last| last + 1));
        word
    }

    /// Up to `length` symbols from `state`. It ends early where it cannot tell the way.
    pub fn walk(&self, rng: &mut Rng, state: usize, length: usize) -> Word {
        let mut at = Some(state);
        let step = |_| {
            let &(symbol, target) = rng.choice(self.0.get(at?)?)?;
            at = target;
            Some(symbol)
        };
        (0..length).map_while(step).collect()
    }
}
