//! Lists what a session has been told, and what it has done.

use serde_json::value::RawValue;

use super::reply::Page;
use crate::error::Result;
use crate::io::json::{message, word_json};
use crate::server::session::runtime::{Freshness, Service};
use crate::server::session::state::{Settings, from_json};
use crate::server::store::Rows;

/// Which observations are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Listed {
    Facts,
    Disputed,
    Unanswerable,
}

impl Service {
    /// In the order in which they came.
    pub async fn observations(&self, id: &str, listed: Listed, page: Page) -> Result<String> {
        let session = self.session(id).await?;
        let first = page.cursor.unwrap_or(0);
        let loaded = self.lock(&session, Freshness::MaybeStale).await?;
        let Settings { kind, alphabet, .. } = &*loaded.state.settings;
        let heard = &loaded.state.heard;
        let facts = (first + 1..).zip(heard.known().since(first as usize));
        let disputed = |(cursor, (word, answer))| {
            let answers = heard.answers(word);
            let is_disputed = answers.iter().any(|other| !kind.same(other, answer));
            is_disputed.then(|| (cursor, message::dispute(kind, alphabet, word, answer, &answers)))
        };
        let unanswerable = |(cursor, word)| {
            heard.is_unanswerable(word).then(|| (cursor, message::refusal(kind, word_json(alphabet, word))))
        };
        Ok(tokio::task::block_in_place(|| match listed {
            Listed::Facts => {
                page.reply(facts.map(|(cursor, (word, answer))| (cursor, message::fact(kind, alphabet, word, answer))))
            }
            Listed::Disputed => page.reply(facts.filter_map(disputed)),
            Listed::Unanswerable => {
                page.reply((1..).zip(heard.askings.words()).skip(first as usize).filter_map(unanswerable))
            }
        }))
    }

    /// The cursor is the index of the first event wanted.
    pub async fn events(&self, id: &str, page: Page) -> Result<String> {
        let head = self.store.head(id).await?.ok_or_else(|| self.forget(id))?;
        let first = page.cursor.unwrap_or(0);
        let mut events = Vec::new();
        let Rows { rows, is_cut } = self.store.events(head.key, first, page.items_to_fetch()).await?;
        for (total, body) in rows {
            let batch: Vec<Box<RawValue>> = from_json(&body)?;
            let cursors = total + 1 - batch.len() as i64..;
            events.extend(cursors.zip(batch).filter(|(cursor, _)| *cursor > first));
        }
        Ok(page.reply_from_part(events, is_cut))
    }
}
