//! Reads a table as a deterministic machine with outputs, to steer tests away from its dead ends.
//!
//! A protocol closes on most wrong moves, so a uniform word tests its first few symbols and no more.
//! A walk that stays alive tests a new path with every step. The reading is only a guess, and it
//! decides only which words are tried.

use fastrand::Rng;

use crate::error::Result;
use crate::learner::question::Halt;
use crate::learner::weighted::{Context, Table};
use crate::semiring::Semiring;
use crate::word::{Symbol, Word};

/// Above this many states, the guess costs more than it is likely to find.
const MOST_STATES: usize = 200;

/// For each prefix, the symbols that lead to no dead end, and the prefix that each seems to lead to.
pub(crate) struct DeadEnds(Vec<Vec<(Symbol, Option<usize>)>>);

impl DeadEnds {
    /// `None` if the table shows no dead end. Its first prefix must be ε.
    pub fn guess<S: Semiring>(table: &Table, context: &Context<S>) -> Result<Option<Self>> {
        let Table { prefixes, suffixes, .. } = table;
        if !prefixes.first().is_some_and(Vec::is_empty) || prefixes.len() > MOST_STATES || context.alphabet.len() == 0 {
            return Ok(None);
        }
        let columns: Vec<Word> = suffixes.iter().filter(|suffix| !suffix.is_empty()).cloned().collect();
        let words = [prefixes, &context.successors(prefixes)[1..]].concat();
        let rows = match context.rows(&words, &columns) {
            Ok(rows) => rows,
            Err(Halt::Need(_)) => return Ok(None),
            Err(Halt::Fail(error)) => return Err(error),
        };
        let (states, successors) = rows.split_at(prefixes.len());
        // Two rows are one state if, after ε, they differ by a constant: the outputs so far.
        let alike = |x: &[S::Weight], y: &[S::Weight]| {
            x.iter().zip(y).all(|(a, b)| context.semiring.add(a, &y[0]) == context.semiring.add(b, &x[0]))
        };
        let targets: Vec<_> = successors.iter().map(|row| states.iter().position(|state| alike(row, state))).collect();
        let moves: Vec<&[Option<usize>]> = targets.chunks(context.alphabet.len()).collect();
        let is_dead = |state: usize| moves[state].iter().all(|&target| target == Some(state));
        let onward = |targets: &&[Option<usize>]| {
            (0..).zip(targets.iter().copied()).filter(|(_, to)| !to.is_some_and(is_dead)).collect()
        };
        Ok((0..moves.len()).any(is_dead).then(|| Self(moves.iter().map(onward).collect())))
    }

    /// `word` as far as its step into a dead end.
    pub fn trimmed(&self, word: Word) -> Word {
        let mut state = 0;
        for (place, symbol) in word.iter().enumerate() {
            match self.0[state].iter().find(|(onward, _)| onward == symbol) {
                None => return word[..=place].to_vec(),
                Some((_, None)) => break,
                Some((_, Some(target))) => state = *target,
            }
        }
        word
    }

    /// Up to `length` symbols from `state`. It ends early where it cannot tell the way.
    pub fn walk(&self, rng: &mut Rng, mut state: usize, length: usize) -> Word {
        let mut word = Word::new();
        while word.len() < length {
            let Some(&(symbol, target)) = self.0.get(state).and_then(|moves| rng.choice(moves)) else { break };
            word.push(symbol);
            let Some(target) = target else { break };
            state = target;
        }
        word
    }
}
