//! A place where a black box stops doing what it did, after many repeats of one factor. It is stored.

use serde::{Deserialize, Serialize};

use crate::model::word::Word;

/// A hypothesis was right on `before · factor^n · after` for n = `times` − 1, and wrong for n = `times`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Limit {
    pub before: Word,
    pub factor: Word,
    pub times: usize,
    pub after: Word,
}

impl Limit {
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
