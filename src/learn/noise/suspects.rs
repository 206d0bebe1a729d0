//! Tells a step whose reply really varies from one that is wrong now and then.
//!
//! Errors are spread over all inputs, and variation has a place. So a ballot is suspect if its votes switch far more often
//! than those of the median input. Its word is then asked again, and only the new votes decide.
//! A system that has changed for good switches once, and is never suspect.

use crate::model::machine::Label;
use crate::model::word::{Symbol, Word};

/// A rarer reply is taken for an error.
const LEAST_SHARE: f64 = 0.04;
/// Some steps are more prone to errors than others, up to this factor.
const UNEVENNESS: f64 = 4.0;
/// A suspect is cleared after this number of votes with no other reply.
const VOTES_TO_CLEAR: u32 = 24;
/// It is judged after this number of votes, among which are this number of other replies.
const VOTES_TO_JUDGE: u32 = 40;
const OTHERS_TO_JUDGE: u32 = 10;
/// Where errors are common it takes more votes, up to this number.
const MOST_VOTES: u32 = 160;
/// A reply that comes back less often may be a nonce.
const FEWEST_SIGHTINGS: u32 = 3;
/// Minus the logarithm of the chance below which a ballot is suspect.
const SUSPICIOUS: f64 = 4.0;

/// Some chances to err, and the errors that they have led to.
#[derive(Clone, Copy, Default)]
pub(super) struct ErrorCount {
    pub steps: f64,
    /// The same in words: a step of a word of n symbols counts 1/n.
    words: f64,
    pub errors: f64,
}

impl ErrorCount {
    /// Counts one step of a word of this `length`.
    pub fn add(&mut self, length: usize, errors: f64) {
        self.steps += 1.0;
        self.words += 1.0 / length as f64;
        self.errors += errors;
    }

    pub fn share(self) -> f64 {
        self.errors / self.steps.max(1.0)
    }
}

/// The errors after each input.
#[derive(Clone, Default)]
pub(super) struct ErrorsByInput(Vec<ErrorCount>);

impl ErrorsByInput {
    pub fn add(&mut self, input: Symbol, length: usize, errors: f64) {
        let input = input as usize;
        self.0.resize(self.0.len().max(input + 1), ErrorCount::default());
        self.0[input].add(length, errors);
    }

    /// Minus the logarithm of the chance that errors explain `count`, by Chernoff's bound. A black box may err at each
    /// step or once in a word, so the explanation is whichever of the two expects more.
    pub fn improbability(&self, count: ErrorCount) -> f64 {
        if count.share() < LEAST_SHARE {
            return 0.0;
        }
        let by_step = count.steps * self.median(|input| (input.errors + 0.5) / (input.steps + 1.0));
        let by_word = count.words * self.median(|input| (input.errors + 0.5) / (input.words + 1.0));
        let expected = UNEVENNESS * by_step.max(by_word);
        if count.errors <= expected {
            return 0.0;
        }
        count.errors * (count.errors / expected).ln() - count.errors + expected
    }

    pub fn is_suspicious(&self, count: ErrorCount) -> bool {
        count.errors >= 2.0 && self.improbability(count) >= SUSPICIOUS
    }

    fn median(&self, rate: fn(&ErrorCount) -> f64) -> f64 {
        let mut rates: Vec<f64> = self.0.iter().map(rate).collect();
        rates.sort_by(f64::total_cmp);
        rates.get(rates.len().saturating_sub(1) / 2).copied().unwrap_or(1.0)
    }
}

/// The last step of `word`, with the replies that it has had since it became suspect.
#[derive(Clone)]
pub(super) struct Suspect {
    pub word: Word,
    /// With their counts, the commonest first.
    replies: Vec<(Label, u32)>,
    count: ErrorCount,
}

pub(super) enum Judgement {
    Open,
    Cleared,
    /// The commonest reply comes first. If it is alone, the others have never come back.
    Varies(Vec<Label>),
}

impl Suspect {
    pub fn new(word: Word) -> Self {
        Self { word, replies: Vec::new(), count: ErrorCount::default() }
    }

    /// Takes a `reply` from a word of this `length`.
    pub fn add(&mut self, reply: Label, length: usize, errors: f64) {
        match self.replies.iter_mut().find(|(label, _)| *label == reply) {
            Some((_, count)) => *count += 1,
            None => self.replies.push((reply, 1)),
        }
        self.replies.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        self.count.add(length, errors);
    }

    pub fn judge(&self, elsewhere: &ErrorsByInput) -> Judgement {
        let votes = self.count.steps as u32;
        let others: u32 = self.replies.iter().skip(1).map(|(_, count)| count).sum();
        if votes >= VOTES_TO_CLEAR && f64::from(others) < LEAST_SHARE * f64::from(votes) {
            return Judgement::Cleared;
        }
        if votes < VOTES_TO_JUDGE || others < OTHERS_TO_JUDGE {
            return Judgement::Open;
        }
        if !elsewhere.is_suspicious(self.count) {
            let may_become_so = votes < MOST_VOTES && elsewhere.improbability(self.count) > 0.0;
            return if may_become_so { Judgement::Open } else { Judgement::Cleared };
        }
        let recurring = self.replies.iter().take_while(|(_, count)| *count >= FEWEST_SIGHTINGS);
        Judgement::Varies(recurring.map(|&(label, _)| label).collect())
    }
}
