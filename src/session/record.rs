//! The stored forms of a session. JSON may gain fields with defaults; the log gains variants.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::config::Bounds;
use crate::catalog::{Checkpoint, Fact, Next};
use crate::{Code, Error, Guarantee, Result, Stats, Word};

/// One version of a session. Its size does not depend on what came before.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Entry {
    /// A weight for a word that has one is a correction.
    pub facts: Vec<Fact>,
    pub lease: Option<Lease>,
    /// Whether this version also replaced the [`Progress`].
    pub progressed: bool,
}

/// Some words of the question of one `generation`, by their places in it.
#[derive(Serialize, Deserialize)]
pub(super) struct Lease {
    pub generation: u64,
    pub places: Vec<usize>,
    pub until: i64,
}

#[derive(Serialize, Deserialize)]
enum Stored<E> {
    V1(E),
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    Code::Internal.because(format!("a stored session is unreadable; was it written by a later version? {error}"))
}

impl Entry {
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(&Stored::V1(self)).expect("an entry is plain data")
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        postcard::from_bytes(bytes).map(|Stored::V1(entry)| entry).map_err(unreadable)
    }
}

pub(super) fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(unreadable)
}

/// A teacher's answer to an equivalence question.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Verdict {
    pub round: u64,
    pub counterexample: Option<Word>,
}

/// Where the learner stands.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Progress {
    /// Counts the checkpoints.
    pub generation: u64,
    /// Counts the corrections, after each of which a learner in memory is of no use.
    pub corrections: u64,
    pub checkpoint: Checkpoint,
    pub next: Next,
    /// How many facts the learner had seen.
    pub seen: usize,
    /// Every verdict taken, so that a repeat is known.
    pub verdicts: Vec<Verdict>,
    /// How many of them the learner had seen.
    pub heard: usize,
    pub bounds: Bounds,
    pub seconds: f64,
    pub events: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Running,
    Waiting,
    Done,
    Stopped,
}

impl Status {
    pub fn name(self) -> &'static str {
        super::STATUSES[self as usize]
    }
}

/// What a session shows beside its settings.
#[derive(Serialize, Deserialize)]
pub(super) struct Summary {
    pub guarantee: Option<Guarantee>,
    pub reason: Option<Error>,
    pub stats: Stats,
    pub limits: Bounds,
    pub seconds: f64,
}

impl Progress {
    pub fn new(bounds: Bounds) -> Self {
        let (checkpoint, next) = (Checkpoint::new(Stats::default()), Next::Working);
        Self {
            generation: 0,
            corrections: 0,
            checkpoint,
            next,
            seen: 0,
            verdicts: Vec::new(),
            heard: 0,
            bounds,
            seconds: 0.0,
            events: 0,
        }
    }

    pub fn round(&self) -> u64 {
        self.checkpoint.stats().equivalence_queries
    }

    /// The words of the membership question, answered or not.
    pub fn words(&self) -> &[Word] {
        if let Next::Membership(words) = &self.next { words } else { &[] }
    }

    /// With this many `facts`, and some of the words `unanswered` or none.
    pub fn status(&self, facts: usize, unanswered: bool) -> Status {
        match self.next {
            Next::Stopped(_) => Status::Stopped,
            _ if self.heard < self.verdicts.len() => Status::Running,
            Next::Membership(_) if unanswered => Status::Waiting,
            Next::Equivalence => Status::Waiting,
            Next::Done(_) if facts == self.seen => Status::Done,
            Next::Working | Next::Membership(_) | Next::Done(_) => Status::Running,
        }
    }

    pub fn summary(&self, status: Status) -> Summary {
        let (guarantee, reason) = match (&self.next, status) {
            (Next::Done(guarantee), Status::Done) => (Some(*guarantee), None),
            (Next::Stopped(reason), Status::Stopped) => (None, Some(reason.clone())),
            _ => (None, None),
        };
        Summary {
            guarantee,
            reason,
            stats: self.checkpoint.stats(),
            limits: self.bounds,
            seconds: (self.seconds * 1e3).round() / 1e3,
        }
    }
}
