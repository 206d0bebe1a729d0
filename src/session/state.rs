//! A session in memory: its facts, its open question and the leases on it. No I/O.

use hashbrown::{HashMap, HashSet};
use serde_json::Value;
use tokio_util::sync::CancellationToken;

use super::config::Setting;
use super::engine::Engine;
use super::record::{Entry, Progress, Status};
use crate::automaton::WordMap;
use crate::catalog::Fact;
use crate::store::Proposal;
use crate::{Code, Result, Word};

pub(super) struct State {
    pub version: i64,
    pub ledger: WordMap<Box<str>>,
    pub progress: Progress,
    /// The words of the question before this place have been answered.
    answered: usize,
    /// When the lease on each place ends.
    leases: HashMap<usize, i64>,
    /// The learner, while no step has it.
    pub engine: Option<Engine>,
    /// Ends the step that is running, when it has been overtaken.
    pub step: CancellationToken,
}

/// A change to a session that has not been stored yet.
#[derive(Default)]
pub(super) struct Change {
    pub entry: Entry,
    pub progress: Option<Progress>,
    pub proposals: Vec<Proposal>,
    pub events: Vec<Value>,
}

impl Change {
    pub fn adding(facts: Vec<Fact>) -> Self {
        Self { entry: Entry { facts, ..Entry::default() }, ..Self::default() }
    }
}

impl State {
    pub fn new(progress: Progress) -> Self {
        Self {
            version: 0,
            ledger: WordMap::default(),
            progress,
            answered: 0,
            leases: HashMap::new(),
            engine: None,
            step: CancellationToken::new(),
        }
    }

    /// Takes the next `entries`, and the `progress` that the last of them left, if that is new.
    pub fn apply(&mut self, entries: impl IntoIterator<Item = Entry>, progress: Option<Progress>) {
        if let Some(progress) = progress {
            if progress.generation != self.progress.generation {
                (self.answered, self.leases) = (0, HashMap::new());
                self.step.cancel();
            }
            self.progress = progress;
        }
        for Entry { facts, lease, .. } in entries {
            self.version += 1;
            facts.into_iter().for_each(|(word, weight)| drop(self.ledger.insert(&word, weight.into())));
            if let Some(lease) = lease.filter(|lease| lease.generation == self.progress.generation) {
                self.leases.extend(lease.places.into_iter().map(|place| (place, lease.until)));
            }
        }
        let first = self.unanswered().next().map(|(place, _)| place);
        self.answered = first.unwrap_or(self.progress.words().len());
    }

    pub fn unanswered(&self) -> impl Iterator<Item = (usize, &Word)> {
        self.progress.words().iter().enumerate().skip(self.answered).filter(|(_, word)| self.ledger.get(word).is_none())
    }

    /// The places of the unanswered words that nobody holds at the time `now`.
    pub fn free(&self, now: i64) -> impl Iterator<Item = usize> {
        self.unanswered()
            .map(|(place, _)| place)
            .filter(move |place| self.leases.get(place).is_none_or(|&until| until <= now))
    }

    /// When the first lease on an unanswered word ends.
    pub fn next_expiry(&self) -> Option<i64> {
        self.unanswered().filter_map(|(place, _)| self.leases.get(&place).copied()).min()
    }

    pub fn status(&self) -> Status {
        self.progress.status(self.ledger.len(), self.answered < self.progress.words().len())
    }

    pub fn status_after(&self, change: &Change) -> Status {
        let progress = change.progress.as_ref().unwrap_or(&self.progress);
        let open = &progress.words()[if progress.generation == self.progress.generation { self.answered } else { 0 }..];
        let new: HashSet<&Word> =
            change.entry.facts.iter().filter(|_| !open.is_empty()).map(|(word, _)| word).collect();
        let unanswered = open.iter().any(|word| !new.contains(word) && self.ledger.get(word).is_none());
        progress.status(self.ledger.len() + change.entry.facts.len(), unanswered)
    }

    /// Those of `facts` that are not known yet. A second, different weight for a word is refused.
    pub fn unknown(&self, facts: &[Fact], setting: &Setting) -> Result<Vec<Fact>> {
        let (mut given, mut new) = (HashMap::<&Word, &str>::new(), Vec::new());
        for (word, weight) in facts {
            match self.ledger.get(word).map(AsRef::as_ref).or_else(|| given.insert(word, weight)) {
                None => new.push((word.clone(), weight.clone())),
                Some(known) if setting.kind.same(known, weight) => {}
                Some(known) => return Err(conflict(setting, word, known, weight)),
            }
        }
        Ok(new)
    }

    /// The facts from number `first` on.
    pub fn facts(&self, first: usize) -> impl Iterator<Item = (&[crate::Symbol], &str)> {
        (first..self.ledger.len()).map(|id| (self.ledger.word(id), self.ledger.value(id).as_ref()))
    }
}

pub(super) fn conflict(setting: &Setting, word: &Word, known: &str, given: &str) -> crate::Error {
    let [known, given] = [known, given].map(crate::error::quote);
    Code::ConflictingAnswer.because(format!(
        "the word {} has the weight {known}, and this answer gives it {given}. If the first is wrong, send a correction",
        setting.alphabet.show(word)
    ))
}
