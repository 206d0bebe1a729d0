//! A session at one version: its settings, its facts, its open question and the leases on it.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::change::Change;
use super::config::Settings;
use super::progress::{Next, Progress};
use super::stored::Entry;
use crate::learn::{Checkpoint, Observations};
use crate::model::Fact;
use crate::model::word::{Symbol, Word};
use crate::server::wire::{Reply, Status};

pub(crate) struct State {
    pub version: i64,
    pub settings: Arc<Settings>,
    /// A step of the learner shares them, and gives them back when it ends.
    pub observations: Arc<Observations>,
    /// How many facts there are, if the learner of a registered teacher has the only copy in memory.
    pub lent: Option<usize>,
    /// The place among the replies of each ticket that has come back.
    tickets: HashMap<u64, usize>,
    /// As a stored model.
    pub reference: Option<Arc<[u8]>>,
    /// Of a fit, as it is stored.
    pub sample: Option<Arc<[u8]>>,
    pub progress: Progress,
    /// The words of the question before this place have been answered.
    answered: usize,
    /// When the lease on each place ends.
    leases: HashMap<usize, i64>,
}

impl State {
    pub fn new(settings: Arc<Settings>, progress: Progress) -> Self {
        Self {
            version: 0,
            observations: Observations::new(&settings.kind, settings.unreliable).into(),
            settings,
            lent: None,
            tickets: HashMap::new(),
            reference: None,
            sample: None,
            progress,
            answered: 0,
            leases: HashMap::new(),
        }
    }

    /// How many facts and replies there are.
    pub fn len(&self) -> usize {
        self.lent.unwrap_or_else(|| self.observations.len())
    }

    /// Lets go of the facts, and from now on only counts them.
    pub fn lend(&mut self) {
        self.lent = Some(self.len());
        self.observations = Observations::new(&self.settings.kind, false).into();
    }

    /// What has come back with `ticket`.
    pub fn reply(&self, ticket: u64) -> Option<Reply> {
        let (word, answer) = self.observations.replies.get(*self.tickets.get(&ticket)?);
        Some(Reply { ticket: Some(ticket), word, answer })
    }

    pub fn is_unanswerable(&self, word: &[Symbol]) -> bool {
        self.observations.replies.has_refusal(word) && !self.observations.has_answer(word)
    }

    /// Whether a refusal of `word` would tell nothing new.
    pub fn has_heard_of(&self, word: &[Symbol]) -> bool {
        self.observations.replies.has_refusal(word) || self.observations.has_answer(word)
    }

    /// Takes the next `entries`, and the `progress` that the last of them left, if that is new.
    pub fn apply(&mut self, entries: Vec<Entry>, progress: Option<Progress>) {
        if let Some(progress) = progress {
            if progress.generation != self.progress.generation {
                self.answered = 0;
                self.leases = HashMap::new();
            }
            self.progress = progress;
        }
        for Entry { facts, replies, lease, settings, reference, sample, .. } in entries {
            self.version += 1;
            if let Some(settings) = settings {
                self.settings = settings;
            }
            if reference.is_some() {
                self.reference = reference;
            }
            if sample.is_some() {
                self.sample = sample;
            }
            self.observe(facts, replies);
            if let Some(lease) = lease.filter(|lease| lease.generation == self.progress.generation) {
                self.leases.extend(lease.places.into_iter().map(|place| (place, lease.until)));
            }
        }
        let first_unanswered = self.unanswered().next();
        self.answered = first_unanswered.unwrap_or(self.progress.words().len());
    }

    fn observe(&mut self, facts: Vec<Fact>, replies: Vec<Reply>) {
        if let Some(count) = &mut self.lent {
            *count += facts.len();
            return;
        }
        let begins_to_vote = self.settings.unreliable && self.observations.beliefs.is_none();
        if facts.is_empty() && replies.is_empty() && !begins_to_vote {
            return;
        }
        let observations = Arc::make_mut(&mut self.observations);
        if begins_to_vote {
            observations.count_votes();
        }
        observations.add_facts(facts);
        for Reply { ticket, word, answer } in replies {
            self.tickets.extend(ticket.map(|ticket| (ticket, observations.replies.len())));
            observations.add_reply(&word, answer);
        }
    }

    /// Whether the word at this `place` of the question of `progress` needs no more asking.
    fn is_answered(&self, progress: &Progress, place: usize) -> bool {
        let word = &progress.words()[place];
        let has_answer = match self.settings.unreliable {
            true => self.tickets.contains_key(&progress.ticket(place)),
            false => self.observations.facts.is_known(word),
        };
        has_answer || self.is_unanswerable(word)
    }

    /// The places of the question's words that have no answer.
    pub fn unanswered(&self) -> impl Iterator<Item = usize> {
        (self.answered..self.progress.words().len()).filter(|&place| !self.is_answered(&self.progress, place))
    }

    pub fn unanswered_words(&self) -> impl Iterator<Item = &Word> {
        self.unanswered().map(|place| &self.progress.words()[place])
    }

    /// The progress of a learner that starts again from the observations. The open question is withdrawn.
    pub fn restarted(&self) -> Progress {
        let old = &self.progress;
        let never_answered = self.unanswered_words().filter(|word| self.observations.answers(word).is_empty());
        let snapshot = old.checkpoint.snapshot.restarted(never_answered.collect::<HashSet<_>>().into_iter());
        Progress {
            generation: old.generation + 1,
            epoch: old.epoch + 1,
            checkpoint: Arc::new(Checkpoint { snapshot, choice: None }),
            next: Next::Working,
            verdicts_seen: old.verdicts.len(),
            ..old.clone()
        }
    }

    /// The places of the unanswered words that nobody holds at the time `now`.
    pub fn free(&self, now: i64) -> impl Iterator<Item = usize> {
        self.unanswered().filter(move |place| self.leases.get(place).is_none_or(|&until| until <= now))
    }

    /// When the first lease on an unanswered word ends.
    pub fn next_expiry(&self) -> Option<i64> {
        self.unanswered().filter_map(|place| self.leases.get(&place).copied()).min()
    }

    pub fn status(&self) -> Status {
        self.progress.status(self.len(), self.answered < self.progress.words().len())
    }

    pub fn status_after(&self, change: &Change) -> Status {
        let progress = change.progress.as_ref().unwrap_or(&self.progress);
        let answered = if progress.generation == self.progress.generation { self.answered } else { 0 };
        let unanswered = answered < progress.words().len() && !self.would_answer(progress, answered, &change.entry);
        progress.status(self.len() + change.entry.len(), unanswered)
    }

    /// Whether the question of `progress` would have all its answers, from the place `first` on, with `entry`.
    fn would_answer(&self, progress: &Progress, first: usize, entry: &Entry) -> bool {
        let words = progress.words();
        let tickets: HashSet<u64> = entry.replies.iter().filter_map(|reply| reply.ticket).collect();
        let refused = self.newly_unanswerable(entry);
        let is_open = |&place: &usize| {
            !self.is_answered(progress, place)
                && !tickets.contains(&progress.ticket(place))
                && !refused.contains(&words[place])
        };
        let mut open = (first..words.len()).filter(is_open).map(|place| &words[place]);
        if self.settings.unreliable {
            return open.next().is_none();
        }
        let new: HashSet<&Word> = entry.facts.iter().map(|(word, _)| word).collect();
        let is_implied =
            |word: &Word| self.settings.kind.is_mealy() && new.iter().any(|longer| longer.starts_with(word));
        open.all(|word| new.contains(word) || is_implied(word))
    }

    /// The words that `entry` leaves without an answer for good.
    pub fn newly_unanswerable<'a>(&self, entry: &'a Entry) -> HashSet<&'a Word> {
        let refusals = entry.replies.iter().filter(|reply| reply.answer.is_none());
        let mut refused: HashSet<&Word> = refusals.map(|reply| &reply.word).collect();
        refused.retain(|word| !self.has_heard_of(word));
        for reply in entry.replies.iter().filter(|reply| reply.answer.is_some()) {
            refused.remove(&reply.word);
        }
        refused
    }
}
