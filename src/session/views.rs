//! What can be read of a session without changing it.

use hashbrown::HashSet;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::engine::Start;
use super::record::from_json;
use super::{Page, Service, bulk};
use crate::automaton::extended;
use crate::catalog::{Document, Model, Outline};
use crate::format::values::spelt;
use crate::format::{Format, Reader};
use crate::{Code, Error, Result, Word};

/// The most cells in one reply.
const MOST_CELLS: usize = 1_000_000;

/// A part of a table: the first row and how many, and the same for columns.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub rows: (usize, usize),
    pub columns: (usize, usize),
}

fn no_round(round: i64) -> Error {
    Code::NoHypothesis.because(format!("there is no hypothesis of round {round}"))
}

impl Service {
    /// Runs `job` on the hypothesis of `round`, or on the latest. Before the first round that is a draft.
    async fn on_hypothesis<T: Send + 'static>(
        &self,
        id: &str,
        round: Option<i64>,
        job: impl FnOnce(Document, Reader) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let live = self.live(id).await?;
        if let Some(body) = self.store.hypothesis(live.key, round).await? {
            return self.compute(move |reader| job(Document::from_bytes(&body)?, reader)).await;
        }
        let state = self.state(&live, true).await?;
        if let Some(round) = round {
            return Err(no_round(round));
        }
        let (start, setting) = (bulk(state.ledger.len(), || Start::new(&state, None)), live.setting.clone());
        drop(state);
        self.compute(move |reader| {
            let draft = start.engine(&setting, None, *reader.limits, reader.budget)?.dialogue.draft(reader.budget)?;
            let none = || Code::NoHypothesis.because("the session has no hypothesis yet; answer its questions first");
            job(draft.filter(|draft| draft.states() > 0).ok_or_else(none)?.document(reader.budget)?, reader)
        })
        .await
    }

    pub async fn hypothesis(&self, id: &str, round: Option<i64>, format: Format) -> Result<String> {
        self.on_hypothesis(id, round, move |document, _| format.write(&document)).await
    }

    /// The weights that a hypothesis gives to some words.
    pub async fn predict(
        &self,
        id: &str,
        round: Option<i64>,
        body: impl AsRef<[u8]> + Send + 'static,
    ) -> Result<String> {
        let job = move |document, reader: Reader| {
            super::automata::weigh(&Model::new(document, reader.budget)?, body.as_ref(), reader)
        };
        self.on_hypothesis(id, round, job).await
    }

    /// The table of `round`, or the present one. A weight that is not known is null.
    pub async fn table(&self, id: &str, round: Option<i64>, window: Window) -> Result<String> {
        let live = self.live(id).await?;
        let state = self.state(&live, true).await?;
        let Outline { prefixes, suffixes } = match round {
            Some(round) => from_json(&self.store.outline(live.key, round).await?.ok_or_else(|| no_round(round))?)?,
            None => state.progress.checkpoint.outline(),
        };
        let alphabet = &live.setting.alphabet;
        bulk(prefixes.len() * suffixes.len() * alphabet.len(), || {
            let upper: HashSet<&Word> = prefixes.iter().collect();
            let lower = prefixes.iter().flat_map(|prefix| alphabet.symbols().map(|symbol| extended(prefix, symbol)));
            let all = prefixes.iter().cloned().chain(lower.filter(|word| !upper.contains(word)));
            let rows: Vec<Word> = all.clone().skip(window.rows.0).take(window.rows.1).take(MOST_CELLS + 1).collect();
            let columns: Vec<&Word> = suffixes.iter().skip(window.columns.0).take(window.columns.1).collect();
            if rows.len() * columns.len() > MOST_CELLS {
                let detail = format!(
                    "the table has more than {MOST_CELLS} cells; ask for a part with row, rows, column and columns"
                );
                return Err(Code::LimitExceeded.because(detail));
            }
            let spell = |words: &[Word]| words.iter().map(|word| json!(spelt(alphabet, word))).collect::<Value>();
            let row = |word: &Word| {
                let weights: Vec<_> =
                    columns.iter().map(|suffix| state.ledger.get(&[&word[..], suffix].concat())).collect();
                json!({"word": spelt(alphabet, word), "weights": weights})
            };
            let rows: Value = rows.iter().map(row).collect();
            let mut table =
                json!({"prefixes": spell(&prefixes), "suffixes": spell(&suffixes), "row_count": all.count()});
            table["rows"] = rows;
            Ok(table.to_string())
        })
    }

    /// In the order in which they came.
    pub async fn observations(&self, id: &str, page: Page) -> Result<String> {
        let (live, first) = (self.live(id).await?, page.cursor.unwrap_or(0));
        let state = self.state(&live, true).await?;
        let facts = state
            .facts(first as usize)
            .map(|(word, weight)| json!({"word": spelt(&live.setting.alphabet, word), "weight": weight}));
        Ok(bulk(page.limit, || page.of((first + 1..).zip(facts))))
    }

    /// The cursor is the index of the first event wanted.
    pub async fn events(&self, id: &str, page: Page) -> Result<String> {
        let (head, first) = (self.store.head(id).await?.ok_or_else(|| self.forget(id))?, page.cursor.unwrap_or(0));
        let mut events = Vec::new();
        for (total, body) in self.store.events(head.key, first, page.wanted()).await? {
            let batch: Vec<Box<RawValue>> = from_json(&body)?;
            events.extend((total + 1 - batch.len() as i64..).zip(batch).filter(|(next, _)| *next > first));
        }
        Ok(page.of(events))
    }
}
