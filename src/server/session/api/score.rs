//! Holds a model against a file, and draws words from it.

use serde_json::{Value, json};

use super::explain::Subject;
use super::reply::RequestBody;
use crate::error::Result;
use crate::io::SampleHints;
use crate::io::json::to_json;
use crate::learn::passive::generate;
use crate::server::session::runtime::Service;
use crate::server::wire::{ScoreView, sample_word_json};

impl Service {
    /// It lists this number of `odd` words.
    pub async fn score(
        &self,
        subject: Subject<'_>,
        file: impl RequestBody,
        hints: SampleHints,
        odd: usize,
    ) -> Result<String> {
        let model = self.subject(subject).await?;
        self.compute(move |reader| Ok(to_json(&ScoreView::of(&model, file.as_ref(), hints, odd, reader)?))).await
    }

    pub async fn generate(&self, subject: Subject<'_>, count: usize, seed: u64) -> Result<String> {
        let model = self.subject(subject).await?;
        self.compute(move |reader| {
            let sample = generate(&model, count, seed, reader.budget)?;
            let mut items: Vec<Value> = Vec::new();
            for entry in sample.words() {
                reader.budget.check()?;
                reader.limits.reply("a word", model.alphabet().spelled_bytes(entry.word))?;
                items.push(sample_word_json(&sample, entry));
            }
            Ok(json!({"items": items}).to_string())
        })
        .await
    }
}
