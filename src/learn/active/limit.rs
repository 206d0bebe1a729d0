//! A place where a black box stops doing what it did, after many repeats of one factor. It is stored.

use serde::{Deserialize, Serialize};

use crate::learn::problem::Problem;
use crate::model::word::{LONGEST_CYCLE, Symbol, Word, longest_run};

/// Repeats that reach this many symbols beyond the deepest state are worth a search. A learner finds nearer states itself.
const FAR: usize = 32;
/// The repeats before a limit are this many times as long as the rest of their word. Brackets, whose two runs must
/// match, are no limit.
const TIMES_THE_REST: usize = 2;
/// Modulo a number, a hypothesis that lacks any state is wrong on most runs, and the search would only leave poor
/// counterexamples. There a limit is suspected only in a word this long, which is asked when the usual tests have passed.
const SHORTEST_MODULAR_SUSPECT: usize = 512;

/// A hypothesis was right on `before · factor^n · after` for n = `times` − 1, and wrong for n = `times`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Limit {
    pub before: Word,
    pub factor: Word,
    pub times: usize,
    pub after: Word,
}

impl Limit {
    /// Just before a limit, the hypothesis is right on this many numbers of repeats in a row. Fewer may be chance.
    pub const RIGHT_BEFORE: usize = 20;

    /// The furthest that a limit can be, if `counterexample` looks like one to a table of this `depth`.
    pub fn suspected(counterexample: &[Symbol], depth: usize, problem: &Problem) -> Option<Self> {
        let is_too_short = problem.kind.modulus().is_some() && counterexample.len() < SHORTEST_MODULAR_SUSPECT;
        if is_too_short || !problem.looks_for_limits() {
            return None;
        }
        let run = longest_run(counterexample, LONGEST_CYCLE)?;
        let [before, factor, after] = [run.before(), run.factor(), run.after()].map(<[_]>::to_vec);
        Some(Self { before, factor, times: run.times, after }).filter(|limit| limit.is_far(depth))
    }

    /// Whether it lies far beyond a table of this `depth`, and its repeats are many, and most of its word.
    pub fn is_far(&self, depth: usize) -> bool {
        let rest = self.before.len() + self.after.len();
        self.times > Self::RIGHT_BEFORE && self.length() >= (depth + FAR).max(TIMES_THE_REST * rest)
    }

    /// With this number of `repeats`.
    pub fn word(&self, repeats: usize) -> Word {
        [&self.before[..], &self.factor.repeat(repeats), &self.after].concat()
    }

    /// The symbols of the repeats. A machine needs about one state for each.
    pub fn length(&self) -> usize {
        self.times * self.factor.len()
    }

    /// The word that passes through all those states.
    pub fn path(&self) -> Word {
        [&self.before[..], &self.factor.repeat(self.times + 1)].concat()
    }

    /// The words whose answers tell all those states apart.
    pub fn telling_words(&self) -> Vec<Word> {
        let path = self.path();
        let prefixes = (0..=path.len()).map(|length| path[..length].to_vec());
        prefixes.chain((0..=self.times + 1).map(|repeats| self.word(repeats))).collect()
    }
}
