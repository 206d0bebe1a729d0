//! Lists what a session has been told, and what it has done.

use serde_json::value::RawValue;

use super::reply::Page;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::model::word::{Word, WordId};
use crate::model::{Answer, Fact, Model};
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
    /// The facts that the latest hypothesis contradicts.
    Outliers,
}

impl Service {
    /// In the order in which they came.
    pub async fn observations(&self, id: &str, listed: Listed, page: Page) -> Result<String> {
        let session = self.session(id).await?;
        let first = page.cursor.unwrap_or(0) as usize;
        let hypothesis = if listed == Listed::Outliers { Some(self.hypothesis_model(id, None).await?) } else { None };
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
        if hypothesis.is_some() && !state.settings.outliers {
            return Err(Code::InvalidRequest.because("?outliers: the session does not have \"outliers\": true"));
        }
        let outlier = |(cursor, fact): (i64, Fact)| {
            let predicted = contradiction(hypothesis.as_ref()?, &fact)?;
            Some((cursor, message::outlier(kind, alphabet, &fact, &predicted)))
        };
        Ok(tokio::task::block_in_place(|| match listed {
            Listed::Outliers => page.reply(facts.filter_map(outlier)),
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

    /// The first words that the latest hypothesis contradicts, up to `limit`.
    pub async fn outlier_words(&self, id: &str, limit: usize) -> Result<Vec<Vec<String>>> {
        let hypothesis = self.hypothesis_model(id, None).await?;
        let session = self.session(id).await?;
        let state = &self.lock(&session, Freshness::MaybeStale).await?.state;
        let outliers =
            state.observations.best_answers(0).filter(|(_, fact)| contradiction(&hypothesis, fact).is_some());
        Ok(outliers.take(limit).map(|(_, (word, _))| state.settings.alphabet.owned_names(&word)).collect())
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

/// What a machine gives the word of a fact, if that is another answer. It says nothing of symbols that were added later.
fn contradiction(machine: &Model, (word, answer): &Fact) -> Option<Answer> {
    machine.alphabet().check(word).ok()?;
    machine.evaluate(word.clone(), Budget::unlimited()).ok().filter(|predicted| predicted != answer)
}

fn unanswerable(state: &State, first: WordId) -> impl Iterator<Item = (WordId, Word)> {
    let words = &state.observations.replies.words;
    (first..words.len()).map(|id| (id, words.word(id))).filter(|(_, word)| state.is_unanswerable(word))
}
