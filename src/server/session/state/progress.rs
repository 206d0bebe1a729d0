//! Where a session's learner stands. Only the latest is stored.

use serde::{Deserialize, Serialize};

use super::limits::SessionLimits;
use super::status::{Status, Summary};
use crate::catalog::{Checkpoint, Next};
use crate::error::Code;
use crate::io::Warning;
use crate::io::json::to_json;
use crate::learn::{Guarantee, Stats};
use crate::model::word::Word;
use crate::server::clock::now;
use crate::server::store::Listing;

/// A teacher's answer to an equivalence question.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Verdict {
    pub round: u64,
    pub counterexample: Option<Word>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Progress {
    /// Counts the checkpoints.
    pub generation: u64,
    /// Counts the corrections and the changes of settings, after each of which a learner in memory is of no use.
    #[serde(rename = "corrections")]
    pub epoch: u64,
    pub checkpoint: Checkpoint,
    pub next: Next,
    /// How many facts and askings the learner had seen.
    #[serde(rename = "seen")]
    pub facts_seen: usize,
    /// Every verdict taken, so that a repeat is known.
    pub verdicts: Vec<Verdict>,
    /// How many of them the learner had seen.
    #[serde(rename = "heard")]
    pub verdicts_seen: usize,
    #[serde(rename = "bounds")]
    pub limits: SessionLimits,
    /// Of computing, so far.
    pub seconds: f64,
    /// How many events there are.
    pub events: i64,
    /// How many words have been in questions. Each has its number as its ticket.
    #[serde(default)]
    pub tickets: u64,
}

impl Progress {
    pub fn new(limits: SessionLimits) -> Self {
        Self {
            generation: 0,
            epoch: 0,
            checkpoint: Checkpoint::new(),
            next: Next::Working,
            facts_seen: 0,
            verdicts: Vec::new(),
            verdicts_seen: 0,
            limits,
            seconds: 0.0,
            events: 0,
            tickets: 0,
        }
    }

    pub fn stats(&self) -> Stats {
        self.checkpoint.stats()
    }

    pub fn round(&self) -> u64 {
        self.stats().equivalence_queries
    }

    /// The words of the membership question, answered or not.
    pub fn words(&self) -> &[Word] {
        self.next.words()
    }

    /// Of the word at this `place` of the question.
    pub fn ticket(&self, place: usize) -> u64 {
        self.tickets.saturating_sub(self.words().len() as u64) + place as u64 + 1
    }

    /// The verdicts that the learner has not seen.
    pub fn pending_verdicts(&self) -> &[Verdict] {
        &self.verdicts[self.verdicts_seen..]
    }

    /// With this many `facts`, and some of the words `unanswered` or none.
    pub fn status(&self, facts: usize, unanswered: bool) -> Status {
        match &self.next {
            Next::Stopped(reason) if reason.code == Code::Unanswerable && facts > self.facts_seen => Status::Running,
            Next::Stopped(_) => Status::Stopped,
            _ if !self.pending_verdicts().is_empty() => Status::Running,
            Next::Membership(_) if unanswered => Status::Waiting,
            Next::Equivalence => Status::Waiting,
            Next::Done(_) if facts == self.facts_seen => Status::Done,
            Next::Working | Next::Membership(_) | Next::Done(_) => Status::Running,
        }
    }

    /// `None` unless the session is done.
    pub fn guarantee(&self, status: Status) -> Option<Guarantee> {
        match self.next {
            Next::Done(guarantee) if status == Status::Done => Some(guarantee),
            _ => None,
        }
    }

    /// A proof or a teacher's word needs none.
    fn warnings(&self, status: Status) -> Vec<Warning> {
        let rests_on_answers = match self.guarantee(status) {
            Some(guarantee) => matches!(guarantee, Guarantee::Tested | Guarantee::Bounded),
            None => status == Status::Stopped,
        };
        if rests_on_answers && self.checkpoint.is_constant() { vec![Warning::all_zero()] } else { Vec::new() }
    }

    pub fn summary(&self, status: Status) -> Summary {
        let reason = match &self.next {
            Next::Stopped(reason) if status == Status::Stopped => Some(reason.clone()),
            _ => None,
        };
        let is_done = status == Status::Done;
        let is_over = Status::OVER.contains(&status);
        let noise = self.checkpoint.noise().cloned();
        // Where words are asked again, these have been.
        let lone = if is_done && noise.is_none() { self.checkpoint.lone_words().to_vec() } else { Vec::new() };
        Summary {
            guarantee: self.guarantee(status),
            reason,
            stats: self.stats(),
            evidence: self.checkpoint.evidence(),
            warnings: self.warnings(status),
            lone,
            noise,
            accuracy: self.checkpoint.accuracy().filter(|_| is_done),
            chosen: self.checkpoint.chosen().cloned(),
            stage: (!is_over).then(|| self.checkpoint.stage()),
            tests_left: self.checkpoint.tests_left().filter(|_| !is_over),
            limits: self.limits,
            seconds: (self.seconds * 1e3).round() / 1e3,
        }
    }

    /// What lists show of it.
    pub fn listing(&self, status: Status) -> Listing {
        Listing { status: status.name(), summary: to_json(&self.summary(status)), time: now() }
    }
}
