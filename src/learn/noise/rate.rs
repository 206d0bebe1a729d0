//! How often answers are wrong, and so by how many votes one must lead.
//!
//! If answers are wrong with the probability p, and all in the same way, a wrong one ever gets m votes ahead with the
//! probability (p / (1 − p))^m. That is the worst case: wrong answers that differ from each other get there less often.

/// The chance that a belief is wrong. It takes a lead of 3 at 1% of errors, and of 4 at 5%.
pub(super) const RISK: f64 = 2e-5;
/// One answer alone shows nothing about errors.
const SMALLEST_LEAD: u32 = 2;
const LARGEST_LEAD: u32 = 12;
/// Before there are votes, one answer in this number is taken to be wrong.
const PRIOR_VOTES: f64 = 50.0;

/// Answers that differ from the one before this often are too noisy: about one in four is wrong.
const MOST_CHANGES: f64 = 0.33;
/// With fewer votes, that may be chance.
const FEWEST_VOTES: u64 = 150;

#[derive(Clone, Default)]
pub(super) struct ErrorRate {
    pub votes: u64,
    /// The votes that were not for a leading answer.
    pub dissents: u64,
    /// The votes that differed from the one before. A system that has changed for good causes few of these.
    pub changes: u64,
}

impl ErrorRate {
    /// The lead at which an answer is believed.
    pub fn lead(&self) -> u32 {
        let rate = (self.dissents as f64 + 1.0) / (self.votes as f64 + PRIOR_VOTES);
        let odds = rate / (1.0 - rate);
        (SMALLEST_LEAD..LARGEST_LEAD).find(|&lead| odds.powi(lead as i32) <= RISK).unwrap_or(LARGEST_LEAD)
    }

    pub fn is_too_high(&self) -> bool {
        self.votes >= FEWEST_VOTES && self.changes as f64 > MOST_CHANGES * self.votes as f64
    }
}
