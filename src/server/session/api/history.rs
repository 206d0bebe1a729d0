//! Lists what a session has been told, and what it has done.

use serde_json::value::RawValue;

use super::reply::Page;
use crate::error::Result;
use crate::model::Fact;
use crate::model::word::{Word, WordId};
use crate::server::session::runtime::{Freshness, Service};
use crate::server::session::state::{Settings, State, from_json};
use crate::server::store::Rows;
use crate::server::wire::message;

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
        let first = page.cursor.unwrap_or(0) as usize;
        let loaded = self.lock_observations(&session).await?;
        let state = &loaded.state;
        let Settings { kind, alphabet, .. } = &*state.settings;
        let facts = state.observations.best_answers(first).map(|(id, fact)| (id as i64 + 1, fact));
        let disputed = |(cursor, fact): (i64, Fact)| {
            let (word, best) = &fact;
            let answers = state.observations.answers(word);
            let is_disputed = answers.iter().any(|other| !kind.same(other, best));
            is_disputed.then(|| (cursor, message::dispute(kind, alphabet, &fact, &answers)))
        };
        Ok(tokio::task::block_in_place(|| match listed {
            Listed::Facts => page
                .reply(facts.map(|(cursor, (word, answer))| (cursor, message::fact(kind, alphabet, &word, &answer)))),
            Listed::Disputed => page.reply(facts.filter_map(disputed)),
            Listed::Unanswerable => page.reply(
                unanswerable(state, first).map(|(id, word)| (id as i64 + 1, message::refusal(kind, alphabet, &word))),
            ),
        }))
    }

    pub async fn unanswerable_words(&self, id: &str) -> Result<Vec<Vec<String>>> {
        let session = self.session(id).await?;
        let state = &self.lock(&session, Freshness::MaybeStale).await?.state;
        Ok(unanswerable(state, 0).map(|(_, word)| state.settings.alphabet.owned_names(&word)).collect())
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

fn unanswerable(state: &State, first: WordId) -> impl Iterator<Item = (WordId, Word)> {
    let words = &state.observations.replies.words;
    (first..words.len()).map(|id| (id, words.word(id))).filter(|(_, word)| state.is_unanswerable(word))
}
