//! A change to a session that has not been stored yet.

use serde_json::Value;

use super::progress::Progress;
use super::stored::{Entry, Lease};
use crate::io::json::to_json;
use crate::model::{Fact, ModelKind};
use crate::server::store::{Commit, EventBatch, Proposal};
use crate::server::wire::Status;

#[derive(Default)]
pub(crate) struct Change {
    pub entry: Entry,
    pub progress: Option<Progress>,
    /// These two are stored only with a new `progress`.
    pub proposals: Vec<Proposal>,
    pub events: Vec<Value>,
}

impl Change {
    pub fn adding(facts: Vec<Fact>) -> Self {
        Self { entry: Entry { facts, ..Entry::default() }, ..Self::default() }
    }

    pub fn leasing(lease: Lease) -> Self {
        Self { entry: Entry { lease: Some(lease), ..Entry::default() }, ..Self::default() }
    }

    pub fn moving_to(progress: Progress, events: Vec<Value>) -> Self {
        Self { progress: Some(progress), events, ..Self::default() }
    }

    /// Numbers the events, and gives what the store must take. The session will then have this `status`.
    pub fn prepare(&mut self, status: Status, kind: &ModelKind) -> Commit<'_> {
        self.entry.progressed = self.progress.is_some();
        let entry = self.entry.to_bytes(kind);
        let config = self.entry.settings.as_ref().map(|settings| to_json(&settings.config()));
        let mut commit =
            Commit { entry, config, listing: None, progress: None, proposals: &self.proposals, events: None };
        let Some(progress) = &mut self.progress else { return commit };
        for event in &mut self.events {
            event["index"] = progress.events.into();
            progress.events += 1;
        }
        if !self.events.is_empty() {
            commit.events = Some(EventBatch { total: progress.events, body: to_json(&self.events) });
        }
        commit.listing = Some(progress.listing(status));
        commit.progress = Some(to_json(progress));
        commit
    }
}
