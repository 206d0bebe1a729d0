//! Stored samples, which a session can fit.

use serde_json::Value;

use super::reply::{Created, Page, RequestBody};
use crate::error::{Code, Result};
use crate::io::Reader;
use crate::io::json::to_json;
use crate::server::session::runtime::{Freshness, Service, not_found};
use crate::server::session::state::{from_json, sample_from_bytes, sample_to_bytes};
use crate::server::store::{Receipt, new_id};
use crate::server::wire::{SampleQuery, merged};

impl Service {
    pub async fn add_sample(
        &self,
        body: impl RequestBody,
        query: SampleQuery,
        receipt: Option<Receipt>,
    ) -> Result<Created> {
        if let Some(created) = self.sample_added_before(receipt.as_ref()).await? {
            return Ok(created);
        }
        let read = move |reader: Reader| {
            let (view, contents) = query.read(new_id(), body.as_ref(), reader)?;
            Ok((view, sample_to_bytes(&contents)))
        };
        let (view, stored) = self.compute(read).await?;
        let json = to_json(&view);
        if self.store.add_sample(&view.id, &json, &stored, receipt.as_ref()).await? {
            return Ok(Created { id: view.id, json });
        }
        let twin = self.sample_added_before(receipt.as_ref()).await?;
        twin.ok_or_else(|| Code::NotFound.because("the sample of this request has been deleted"))
    }

    pub async fn samples(&self, page: Page) -> Result<String> {
        page.reply_from_summaries(self.store.samples(page.cursor.unwrap_or(0), page.items_to_fetch()).await?)
    }

    /// With its first frames or words, up to `limit`.
    pub async fn sample(&self, id: &str, limit: Option<usize>) -> Result<String> {
        let (summary, stored) = self.stored_sample(id).await?;
        self.compute(move |reader| {
            let contents = sample_from_bytes(&stored)?;
            Ok(merged([from_json::<Value>(&summary)?, contents.to_json(contents.model, limit, reader)?]).to_string())
        })
        .await
    }

    /// The first frames or words that a session fits, up to `limit`.
    pub async fn sample_of_session(&self, id: &str, limit: Option<usize>) -> Result<String> {
        let session = self.session(id).await?;
        let stored = self.lock(&session, Freshness::Current).await?.state.sample.clone();
        let (stored, model) =
            stored.zip(session.fit_model()).ok_or_else(|| Code::NotFound.because("the session fits no sample"))?;
        self.compute(move |reader| Ok(sample_from_bytes(&stored)?.to_json(model, limit, reader)?.to_string())).await
    }

    /// The sessions that fit it go on.
    pub async fn delete_sample(&self, id: &str) -> Result<()> {
        let found = self.store.delete_sample(id).await?;
        if found { Ok(()) } else { Err(not_found("sample", id)) }
    }

    /// Its summary, and its body.
    pub(super) async fn stored_sample(&self, id: &str) -> Result<(String, Vec<u8>)> {
        self.store.sample(id).await?.ok_or_else(|| not_found("sample", id))
    }

    async fn sample_added_before(&self, receipt: Option<&Receipt>) -> Result<Option<Created>> {
        let Some(receipt) = receipt else { return Ok(None) };
        Created::before(receipt, self.store.sample_made_by(&receipt.key).await?)
    }
}
