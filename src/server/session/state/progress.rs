//! Where a session's learner stands. Only the latest is stored.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::summary::Summary;
use crate::clock::now;
use crate::error::{Code, Error};
use crate::io::Warning;
use crate::io::json::to_json;
use crate::learn::passive::{ChecksumSearch, DistributionSearch};
use crate::learn::{Candidate, Checkpoint, Phase, Question, Snapshot, Stats};
use crate::model::Guarantee;
use crate::model::word::Word;
use crate::named::Named;
use crate::server::store::Listing;
use crate::server::wire::{FitFindings, SessionLimits, Stage, Status, Verdict, WordFindings};

/// What a step of the learner has led to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Next {
    Working,
    Membership(Vec<Word>),
    Equivalence,
    Done(Guarantee),
    Stopped(Error),
}

impl From<Question> for Next {
    fn from(question: Question) -> Self {
        match question {
            Question::Membership(words) => Self::Membership(words),
            Question::Equivalence => Self::Equivalence,
            Question::Done(guarantee) => Self::Done(guarantee),
        }
    }
}

impl Next {
    pub fn words(&self) -> &[Word] {
        if let Self::Membership(words) = self { words } else { &[] }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Progress {
    /// Counts the checkpoints.
    pub generation: u64,
    /// Counts the corrections and the changes of settings, after each of which a learner in memory is of no use.
    #[serde(rename = "corrections")]
    pub epoch: u64,
    /// It is shared among the copies of a progress, because its table may be large.
    pub checkpoint: Arc<Checkpoint>,
    pub next: Next,
    /// How many facts and replies the learner had seen.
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
    /// If the question is one of tests, a hash of the answer that the hypothesis gives each word.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub predicted: Vec<u32>,
    /// In the place of the checkpoint, if the session is a fit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fit: Option<Box<FitProgress>>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct FitProgress {
    /// Of the fits that take several steps, one of these two.
    pub search: Option<ChecksumSearch>,
    pub distribution: Option<DistributionSearch>,
    /// These come with a model: what kind it is if that was open, and what has been shown of frames or of words.
    pub chosen: Option<Candidate>,
    pub findings: Option<FitFindings>,
    pub of_words: Option<WordFindings>,
}

impl Progress {
    pub fn new(limits: SessionLimits) -> Self {
        Self {
            generation: 0,
            epoch: 0,
            checkpoint: Arc::new(Checkpoint { snapshot: Snapshot::new(Stats::default()), choice: None }),
            next: Next::Working,
            facts_seen: 0,
            verdicts: Vec::new(),
            verdicts_seen: 0,
            limits,
            seconds: 0.0,
            events: 0,
            tickets: 0,
            predicted: Vec::new(),
            fit: None,
        }
    }

    pub fn snapshot_mut(&mut self) -> &mut Snapshot {
        &mut Arc::make_mut(&mut self.checkpoint).snapshot
    }

    pub fn stats(&self) -> Stats {
        self.checkpoint.snapshot.stats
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

    /// For a session that has this number of `facts`, and whose question may have `unanswered` words.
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

    /// What `auto` is learning, or a fit has found.
    pub fn chosen(&self) -> Option<&Candidate> {
        if let Some(fit) = &self.fit {
            return fit.chosen.as_ref();
        }
        self.checkpoint.choice.as_ref()?.current.as_ref()
    }

    /// Whether there have been answers, and all the same.
    pub fn is_constant(&self) -> bool {
        self.checkpoint.snapshot.findings.is_some_and(|findings| findings.is_constant && findings.evidence.words > 0)
    }

    pub fn summary(&self, status: Status) -> Summary {
        let Checkpoint { snapshot, choice } = &*self.checkpoint;
        let reason = match &self.next {
            Next::Stopped(reason) if status == Status::Stopped => Some(reason.clone()),
            _ => None,
        };
        let guarantee = self.guarantee(status);
        let is_done = status == Status::Done;
        let is_over = Status::OVER.contains(&status);
        let rests_on_answers = guarantee.map_or(is_over, Guarantee::rests_on_answers);
        let (stage, tests_left) = match &snapshot.phase {
            _ if choice.is_some() && self.chosen().is_none() => (Stage::Choosing, None),
            Phase::Learning | Phase::Proposing => (Stage::Learning, None),
            Phase::Asking => (Stage::Asking, None),
            Phase::Testing(cursor) => (Stage::Testing, Some(cursor.left)),
            Phase::Accepted(_) => (Stage::Testing, None),
        };
        Summary {
            guarantee,
            reason,
            stats: self.stats(),
            evidence: snapshot.findings.filter(|_| self.fit.is_none()).map(|findings| findings.evidence),
            warnings: (rests_on_answers && self.is_constant()).then(Warning::all_zero).into_iter().collect(),
            // Where words are asked again, these have been.
            lone: if is_done && snapshot.noise.is_none() { snapshot.lone.clone() } else { Vec::new() },
            noise: snapshot.noise.clone(),
            accuracy: snapshot.accuracy.filter(|_| is_done),
            varying: if is_done { snapshot.varying.clone() } else { Vec::new() },
            chosen: self.chosen().cloned(),
            stage: (!is_over).then_some(stage),
            tests_left: tests_left.filter(|_| !is_over),
            layouts: self.fit.as_ref().and_then(|fit| Some(fit.search.as_ref()?.counts())),
            fit_of_words: self.fit.as_ref().and_then(|fit| fit.of_words.clone()),
            fit: self.fit.as_ref().and_then(|fit| fit.findings.clone()),
            limits: self.limits,
            seconds: (self.seconds * 1e3).round() / 1e3,
        }
    }

    /// What lists show of it.
    pub fn listing(&self, status: Status) -> Listing {
        Listing { status: status.name(), summary: to_json(&self.summary(status)), time: now() }
    }
}
