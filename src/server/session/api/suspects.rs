//! Names the words that are most worth asking again, for a client that wants to know whether its black box errs.

use hashbrown::HashSet;

use super::reply::Page;
use crate::catalog::{Checkpoint, Facts};
use crate::error::Result;
use crate::io::json::message;
use crate::model::word::{Symbol, Word, distinct};
use crate::server::session::runtime::{Freshness, Service, blocking_if_large};
use crate::server::session::state::Settings;

impl Service {
    /// At most `limit` facts, with the likeliest to be wrong first.
    pub async fn suspects(&self, id: &str, limit: usize) -> Result<String> {
        let session = self.session(id).await?;
        let loaded = self.lock(&session, Freshness::MaybeStale).await?;
        let Settings { kind, alphabet, .. } = &*loaded.state.settings;
        let facts = loaded.state.heard.known();
        Ok(blocking_if_large(facts.len(), || {
            let words = suspects(&loaded.state.progress.checkpoint, facts, limit);
            let items =
                words.iter().filter_map(|word| Some((0, message::fact(kind, alphabet, word, &facts.get(word)?))));
            Page { limit, cursor: None }.reply(items.take(limit))
        }))
    }
}

/// A wrong answer that a test met became a counterexample, and one in the table ends a branch of the prefixes.
/// The rest are spread over the whole run, which shows a black box that has changed.
fn suspects(checkpoint: &Checkpoint, facts: &Facts, limit: usize) -> Vec<Word> {
    let prefixes = checkpoint.basis().prefixes;
    let inner: HashSet<&[Symbol]> = prefixes.iter().filter_map(|word| Some(word.split_last()?.1)).collect();
    let ends = prefixes.iter().rev().filter(|word| !inner.contains(&word[..]));
    let mut words = checkpoint.lone_words().to_vec();
    words.extend(checkpoint.counterexamples().iter().take(limit.div_ceil(3)).cloned());
    words.extend(ends.take(limit.div_ceil(3)).cloned());
    words.retain(|word| facts.is_known(word));
    let mut words = distinct(words);
    let stride = facts.len().div_ceil(limit.saturating_sub(words.len()).max(1)).max(1);
    words.extend(facts.since((stride / 2).min(facts.len())).step_by(stride).map(|(word, _)| word.to_vec()));
    distinct(words)
}
