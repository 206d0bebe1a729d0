//! A session at one version: its settings, its facts, its open question and the leases on it.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::change::Change;
use super::config::Settings;
use super::heard::Heard;
use super::progress::Progress;
use super::status::Status;
use super::stored::Entry;
use crate::catalog::Next;
use crate::model::word::Word;

pub(crate) struct State {
    pub version: i64,
    pub settings: Arc<Settings>,
    pub heard: Heard,
    /// As a stored document.
    pub reference: Option<Arc<[u8]>>,
    pub progress: Progress,
    /// The words of the question before this place have been answered.
    answered: usize,
    /// When the lease on each place ends.
    leases: HashMap<usize, i64>,
}

impl State {
    pub fn new(settings: Arc<Settings>, progress: Progress) -> Self {
        let heard = Heard::new(&settings.kind);
        Self { version: 0, settings, heard, reference: None, progress, answered: 0, leases: HashMap::new() }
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
        for Entry { facts, askings, lease, settings, reference, .. } in entries {
            self.version += 1;
            if let Some(settings) = settings {
                self.settings = settings;
            }
            if reference.is_some() {
                self.reference = reference;
            }
            for (word, answer) in facts {
                match self.settings.automaton {
                    Some(_) => self.heard.add_registered_fact(&word, answer),
                    None => self.heard.add_fact(&word, answer),
                }
            }
            for asking in askings {
                self.heard.add_asking(asking);
            }
            if let Some(lease) = lease.filter(|lease| lease.generation == self.progress.generation) {
                self.leases.extend(lease.places.into_iter().map(|place| (place, lease.until)));
            }
        }
        let first_unanswered = self.unanswered().next();
        self.answered = first_unanswered.unwrap_or(self.progress.words().len());
    }

    /// Whether the word at this `place` of the question of `progress` needs no more asking.
    fn is_answered(&self, progress: &Progress, place: usize) -> bool {
        let word = &progress.words()[place];
        let has_answer = match self.settings.unreliable {
            true => self.heard.askings.with_ticket(progress.ticket(place)).is_some(),
            false => self.heard.facts.is_known(word),
        };
        has_answer || self.heard.is_unanswerable(word)
    }

    /// The places of the question's words that have no answer.
    pub fn unanswered(&self) -> impl Iterator<Item = usize> {
        (self.answered..self.progress.words().len()).filter(|&place| !self.is_answered(&self.progress, place))
    }

    pub fn unanswered_words(&self) -> impl Iterator<Item = &Word> {
        self.unanswered().map(|place| &self.progress.words()[place])
    }

    /// The progress of a learner that starts again from what has been heard. The open question is withdrawn.
    pub fn restarted(&self) -> Progress {
        let old = &self.progress;
        let never_answered = self.unanswered_words().filter(|word| self.heard.answers(word).is_empty());
        Progress {
            generation: old.generation + 1,
            epoch: old.epoch + 1,
            checkpoint: old.checkpoint.restarted(never_answered.collect::<HashSet<_>>().into_iter()),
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
        self.progress.status(self.heard.len(), self.answered < self.progress.words().len())
    }

    pub fn status_after(&self, change: &Change) -> Status {
        let progress = change.progress.as_ref().unwrap_or(&self.progress);
        let answered = if progress.generation == self.progress.generation { self.answered } else { 0 };
        let unanswered = answered < progress.words().len() && !self.would_answer(progress, answered, &change.entry);
        progress.status(self.heard.len() + change.entry.len(), unanswered)
    }

    /// Whether the question of `progress` would have all its answers, from the place `first` on, with `entry`.
    fn would_answer(&self, progress: &Progress, first: usize, entry: &Entry) -> bool {
        let words = progress.words();
        let tickets: HashSet<u64> = entry.askings.iter().filter_map(|asking| asking.ticket).collect();
        let refused = self.newly_unanswerable(entry);
        let is_open = |&place: &usize| {
            !self.is_answered(progress, place)
                && !tickets.contains(&progress.ticket(place))
                && !refused.contains(&words[place])
        };
        let mut open = (first..words.len()).filter(is_open).map(|place| &words[place]);
        if self.settings.unreliable { open.next().is_none() } else { self.heard.facts.would_know(open, &entry.facts) }
    }

    /// The words that `entry` leaves without an answer for good.
    pub fn newly_unanswerable<'a>(&self, entry: &'a Entry) -> HashSet<&'a Word> {
        let refusals = entry.askings.iter().filter(|asking| asking.answer.is_none());
        let mut refused: HashSet<&Word> = refusals.map(|asking| &asking.word).collect();
        refused.retain(|word| !self.heard.known().is_known(word) && !self.heard.askings.has_refusal(word));
        for asking in entry.askings.iter().filter(|asking| asking.answer.is_some()) {
            refused.remove(&asking.word);
        }
        refused
    }
}
