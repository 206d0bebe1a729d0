//! Watches the ballots of a Mealy machine for replies that really vary, and makes classes of them.

use std::collections::BTreeMap;

use super::classes::ReplyClasses;
use super::suspects::{ErrorCount, ErrorsByInput, Judgement, Suspect};
use crate::model::machine::Label;
use crate::model::word::{Symbol, Word};

/// Each varying step has all votes counted again, so no more than this number are looked for.
const MOST_VARYING: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Variation {
    pub classes: ReplyClasses,
    /// The words whose last step has given rise to a class.
    pub words: Vec<Word>,
    pub errors_by_input: ErrorsByInput,
    /// By the number of the ballot.
    pub suspects: BTreeMap<usize, Suspect>,
}

/// A vote on a ballot that has had one before.
pub(super) struct RepeatedVote<'a> {
    pub ballot: usize,
    pub word: &'a [Symbol],
    pub step: usize,
    pub reply: Label,
    pub errors: f64,
}

impl Variation {
    /// What has been found, without the counts.
    pub fn emptied(&self) -> Self {
        Self { classes: self.classes.clone(), words: self.words.clone(), ..Self::default() }
    }

    /// `count` is that of the ballot, with this `vote`. It starts again if the ballot is cleared of suspicion.
    pub fn watch(&mut self, vote: RepeatedVote, count: &mut ErrorCount) {
        let RepeatedVote { ballot, word, step, reply, errors } = vote;
        self.errors_by_input.add(word[step], word.len(), errors);
        let Some(suspect) = self.suspects.get_mut(&ballot) else {
            if errors > 0.0 && self.words.len() < MOST_VARYING && self.errors_by_input.is_suspicious(*count) {
                self.suspects.insert(ballot, Suspect::new(word[..=step].to_vec()));
            }
            return;
        };
        suspect.add(reply, word.len(), errors);
        match suspect.judge(&self.errors_by_input) {
            Judgement::Open => return,
            Judgement::Cleared => *count = ErrorCount::default(),
            Judgement::Varies(replies) => {
                let mut is_new = false;
                for &second in replies.iter().skip(1) {
                    is_new |= self.classes.join(word[step], second, replies[0]);
                }
                self.words.extend(is_new.then(|| word[..=step].to_vec()));
            }
        }
        self.suspects.remove(&ballot);
    }
}
