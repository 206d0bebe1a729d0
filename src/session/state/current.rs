//! A session at one version: its settings, its facts, its open question and the leases on it.

use std::sync::Arc;

use hashbrown::HashMap;

use super::change::Change;
use super::config::Settings;
use super::progress::Progress;
use super::status::Status;
use super::stored::Entry;
use crate::catalog::Facts;

pub(crate) struct State {
    pub version: i64,
    pub settings: Arc<Settings>,
    pub facts: Facts,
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
        let facts = Facts::new(&settings.kind);
        Self { version: 0, settings, facts, reference: None, progress, answered: 0, leases: HashMap::new() }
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
        for Entry { facts, lease, settings, reference, .. } in entries {
            self.version += 1;
            if let Some(settings) = settings {
                self.settings = settings;
            }
            if reference.is_some() {
                self.reference = reference;
            }
            for (word, answer) in facts {
                self.facts.insert(&word, answer);
            }
            if let Some(lease) = lease.filter(|lease| lease.generation == self.progress.generation) {
                self.leases.extend(lease.places.into_iter().map(|place| (place, lease.until)));
            }
        }
        let first_unanswered = self.unanswered().next();
        self.answered = first_unanswered.unwrap_or(self.progress.words().len());
    }

    /// The places of the question's words that have no answer.
    pub fn unanswered(&self) -> impl Iterator<Item = usize> {
        let words = self.progress.words();
        (self.answered..words.len()).filter(|&place| !self.facts.is_known(&words[place]))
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
        self.progress.status(self.facts.len(), self.answered < self.progress.words().len())
    }

    pub fn status_after(&self, change: &Change) -> Status {
        let progress = change.progress.as_ref().unwrap_or(&self.progress);
        let answered = if progress.generation == self.progress.generation { self.answered } else { 0 };
        let open = &progress.words()[answered..];
        let unanswered = !open.is_empty() && !self.facts.would_know(open, &change.entry.facts);
        progress.status(self.facts.len() + change.entry.facts.len(), unanswered)
    }
}
