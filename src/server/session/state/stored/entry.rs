//! The log of a session: one entry for each version.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::answer::StoredAnswer;
use super::binary::to_binary;
use super::unreadable::{from_json, unreadable};
use crate::error::Result;
use crate::io::json::to_json;
use crate::model::word::Symbol;
use crate::model::{Answer, Fact, ModelKind};
use crate::server::session::state::config::{Config, Settings};
use crate::server::wire::Reply;

/// One version of a session. Its size does not depend on what came before.
#[derive(Default)]
pub(crate) struct Entry {
    /// An answer for a word that has one is a correction.
    pub facts: Vec<Fact>,
    /// They come after the facts.
    pub replies: Vec<Reply>,
    pub lease: Option<Lease>,
    /// Whether this version also replaced the [`Progress`](crate::server::session::state::Progress).
    pub progressed: bool,
    /// The settings from this version on, if they have changed.
    pub settings: Option<Arc<Settings>>,
    /// In the first entry: the reference, as a stored model.
    pub reference: Option<Arc<[u8]>>,
    /// In the first entry of a fit: the stored sample.
    pub sample: Option<Arc<[u8]>>,
}

/// Some words of the question of one `generation`, by their places in it.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Lease {
    pub generation: u64,
    pub places: Vec<usize>,
    pub until: i64,
}

/// Only the last two variants are written. Releases before 0.3.0 wrote the others.
#[derive(Serialize, Deserialize)]
enum StoredEntry<'a> {
    Text(#[serde(borrow)] Core<'a, &'a str>),
    TextWithSettings(Core<'a, &'a str>, String),
    TextWithReference(Core<'a, &'a str>, Arc<[u8]>),
    TextWithReplies(Core<'a, &'a str>, Vec<StoredReply<'a, &'a str>>, Option<Arc<[u8]>>),
    Binary(Parts<'a, StoredAnswer<'a>>),
    BinaryWithSample(Parts<'a, StoredAnswer<'a>>, Arc<[u8]>),
}

/// All the parts of an entry, with answers of the type `A`.
#[derive(Serialize, Deserialize)]
struct Parts<'a, A> {
    core: Core<'a, A>,
    replies: Vec<StoredReply<'a, A>>,
    /// A [`Config`] in JSON.
    config: Option<String>,
    reference: Option<Arc<[u8]>>,
}

/// The parts that every variant has.
#[derive(Serialize, Deserialize)]
struct Core<'a, A> {
    facts: Vec<(Cow<'a, [Symbol]>, A)>,
    lease: Option<Lease>,
    progressed: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredReply<'a, A> {
    ticket: Option<u64>,
    word: Cow<'a, [Symbol]>,
    answer: Option<A>,
}

impl Entry {
    /// How many answers it holds.
    pub fn len(&self) -> usize {
        self.facts.len() + self.replies.len()
    }

    pub fn to_bytes(&self, kind: &ModelKind) -> Vec<u8> {
        let Self { facts, replies, lease, progressed, settings, reference, sample } = self;
        let facts = facts.iter().map(|(word, answer)| (word.into(), StoredAnswer::of(answer, kind))).collect();
        let replies = replies.iter().map(|Reply { ticket, word, answer }| StoredReply {
            ticket: *ticket,
            word: word.into(),
            answer: answer.as_ref().map(|answer| StoredAnswer::of(answer, kind)),
        });
        let parts = Parts {
            core: Core { facts, lease: lease.clone(), progressed: *progressed },
            replies: replies.collect(),
            config: settings.as_ref().map(|settings| to_json(&settings.config())),
            reference: reference.clone(),
        };
        let stored = match sample {
            Some(sample) => StoredEntry::BinaryWithSample(parts, sample.clone()),
            None => StoredEntry::Binary(parts),
        };
        to_binary(&stored)
    }

    pub fn from_bytes(bytes: &[u8], kind: &ModelKind) -> Result<Self> {
        let (core, replies, config, reference) = match postcard::from_bytes(bytes).map_err(unreadable)? {
            StoredEntry::Binary(parts) => return parts.into_entry(|answer| answer.to_answer(kind)),
            StoredEntry::BinaryWithSample(parts, sample) => {
                return Ok(Self { sample: Some(sample), ..parts.into_entry(|answer| answer.to_answer(kind))? });
            }
            StoredEntry::Text(core) => (core, Vec::new(), None, None),
            StoredEntry::TextWithSettings(core, config) => (core, Vec::new(), Some(config), None),
            StoredEntry::TextWithReference(core, reference) => (core, Vec::new(), None, Some(reference)),
            StoredEntry::TextWithReplies(core, replies, reference) => (core, replies, None, reference),
        };
        Parts { core, replies, config, reference }.into_entry(|text| StoredAnswer::of_text(text, kind).to_answer(kind))
    }
}

impl<A> Parts<'_, A> {
    fn into_entry(self, read: impl Fn(A) -> Result<Answer>) -> Result<Entry> {
        let Self { core: Core { facts, lease, progressed }, replies, config, reference } = self;
        let mut entry = Entry { lease, progressed, reference, ..Entry::default() };
        for (word, answer) in facts {
            entry.facts.push((word.into_owned(), read(answer)?));
        }
        for StoredReply { ticket, word, answer } in replies {
            entry.replies.push(Reply { ticket, word: word.into_owned(), answer: answer.map(&read).transpose()? });
        }
        if let Some(config) = config {
            entry.settings = Some(from_json::<Config>(&config)?.into_settings()?.into());
        }
        Ok(entry)
    }
}
