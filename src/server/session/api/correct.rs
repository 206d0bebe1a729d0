//! Takes a teacher's corrections.

use std::sync::Arc;

use super::reply::RequestBody;
use crate::error::Result;
use crate::model::Fact;
use crate::server::session::runtime::{Service, event};
use crate::server::session::state::{Change, State, corrections};
use crate::server::wire::message;

impl Service {
    /// When it returns, the corrections are durable.
    pub async fn correct(self: &Arc<Self>, id: &str, body: impl RequestBody) -> Result<()> {
        let session = self.session(id).await?;
        let facts = self.read_message(&session, body, |json, reader| reader.corrections(json)).await?;
        // A correction may touch any fact, so it is never small.
        self.store_message(session, usize::MAX, move |state| plan(state, &facts)).await
    }
}

/// Everything that the learner has concluded may rest on a wrong answer, so it starts again from the facts.
fn plan(state: &State, given: &[Fact]) -> Result<Option<Change>> {
    let settings = &state.settings;
    let facts = corrections(state, given)?;
    if facts.is_empty() {
        return Ok(None);
    }
    let old = &state.progress;
    let mut events = Vec::new();
    for fact @ (word, _) in &facts {
        if let Some(wrong) = state.observations.best_answer(word) {
            let details = message::correction(&settings.kind, &settings.alphabet, fact, &wrong);
            events.push(event("correction", old.stats(), details));
        }
    }
    let mut change = Change::adding(facts);
    // Votes count in their order, and a new fact goes before them all.
    if !events.is_empty() || settings.unreliable {
        change.events = events;
        change.progress = Some(state.restarted());
    }
    Ok(Some(change))
}
