//! Lists what a session has been told, and what it has done.

use serde_json::value::RawValue;

use super::reply::Page;
use crate::error::Result;
use crate::format::json::message;
use crate::session::runtime::{Freshness, Service, blocking_if_large};
use crate::session::state::{Settings, from_json};

impl Service {
    /// In the order in which they came.
    pub async fn observations(&self, id: &str, page: Page) -> Result<String> {
        let session = self.session(id).await?;
        let first = page.cursor.unwrap_or(0);
        let loaded = self.lock(&session, Freshness::MaybeStale).await?;
        let Settings { kind, alphabet, .. } = &*loaded.state.settings;
        let facts =
            loaded.state.facts.since(first as usize).map(|(word, answer)| message::fact(kind, alphabet, word, answer));
        Ok(blocking_if_large(page.limit, || page.reply((first + 1..).zip(facts))))
    }

    /// The cursor is the index of the first event wanted.
    pub async fn events(&self, id: &str, page: Page) -> Result<String> {
        let head = self.store.head(id).await?.ok_or_else(|| self.forget(id))?;
        let first = page.cursor.unwrap_or(0);
        let mut events = Vec::new();
        for (total, body) in self.store.events(head.key, first, page.items_to_fetch()).await? {
            let batch: Vec<Box<RawValue>> = from_json(&body)?;
            let cursors = total + 1 - batch.len() as i64..;
            events.extend(cursors.zip(batch).filter(|(cursor, _)| *cursor > first));
        }
        Ok(page.reply(events))
    }
}
