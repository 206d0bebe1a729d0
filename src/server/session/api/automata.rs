//! Registered automata: the server as a teacher.

use serde_json::Value;
use serde_json::value::RawValue;

use super::reply::{Created, Page, RequestBody, check_repeat};
use crate::catalog::{Document, Model};
use crate::error::{Code, Result};
use crate::io::json::{self, Json, Parsed, message, read_automaton, read_word};
use crate::io::{self, Hints, Imported, Output, Reader, decode};
use crate::server::session::runtime::{Service, not_found};
use crate::server::session::state::from_json;
use crate::server::store::{Receipt, Rows, new_id};

impl Service {
    pub async fn register(&self, body: impl RequestBody, hints: Hints, receipt: Option<Receipt>) -> Result<Created> {
        self.add(receipt, move |reader| io::read(body.as_ref(), &hints, reader)).await
    }

    /// Registers an equal automaton with the fewest states.
    pub async fn minimize(&self, id: &str, receipt: Option<Receipt>) -> Result<Created> {
        let (_, model) = self.registered(id).await?;
        self.add(receipt, move |reader| Ok(Imported { model: model.minimize(reader.budget)?, warnings: Vec::new() }))
            .await
    }

    /// The sessions that learn it go on.
    pub async fn unregister(&self, id: &str) -> Result<()> {
        let found = self.store.delete_automaton(id).await?;
        if found { Ok(()) } else { Err(not_found("automaton", id)) }
    }

    pub async fn automata(&self, page: Page) -> Result<String> {
        let mut items: Vec<(i64, Box<RawValue>)> = Vec::new();
        let Rows { rows, is_cut } = self.store.automata(page.cursor.unwrap_or(0), page.items_to_fetch()).await?;
        for (key, summary) in rows {
            items.push((key, from_json(&summary)?));
        }
        Ok(page.reply_from_part(items, is_cut))
    }

    pub async fn automaton(&self, id: &str, output: Output) -> Result<String> {
        let (_, model) = self.registered(id).await?;
        self.compute(move |reader| output.write(&model.document(reader.budget)?, reader)).await
    }

    pub async fn membership(&self, id: &str, body: impl RequestBody) -> Result<String> {
        let (_, model) = self.registered(id).await?;
        self.compute(move |reader| answer_words(&model, body.as_ref(), reader)).await
    }

    pub async fn equivalence(&self, id: &str, body: impl RequestBody) -> Result<String> {
        let (_, target) = self.registered(id).await?;
        self.compute(move |reader| {
            let document = json::parse(&decode(body.as_ref())?, reader, |json| read_hypothesis(json, &target))?;
            let hypothesis = Model::new(document, reader.budget)?;
            Ok(compare(&target, &hypothesis, reader)?.to_string())
        })
        .await
    }

    /// The automaton with this `id`, and its key in the store.
    pub(super) async fn registered(&self, id: &str) -> Result<(i64, Model)> {
        let key = self.store.automaton_key(id).await?.ok_or_else(|| not_found("automaton", id))?;
        Ok((key, self.model(key).await?))
    }

    /// Stores the model that `make` gives.
    async fn add(
        &self,
        receipt: Option<Receipt>,
        make: impl FnOnce(Reader) -> Result<Imported> + Send + 'static,
    ) -> Result<Created> {
        if let Some(created) = self.added_before(receipt.as_ref()).await? {
            return Ok(created);
        }
        let job = |reader: Reader| {
            let imported = make(reader)?;
            let body = imported.model.document(reader.budget)?.to_bytes();
            Ok((imported, body))
        };
        let (Imported { model, warnings }, body) = self.compute(job).await?;
        let id = new_id();
        let json = message::summary(&id, &model, &warnings).to_string();
        let Some(key) = self.store.add_automaton(&id, &json, &body, receipt.as_ref()).await? else {
            let twin = self.added_before(receipt.as_ref()).await?;
            return twin.ok_or_else(|| Code::NotFound.because("the automaton of this request has been deleted"));
        };
        self.models.insert(key, model);
        Ok(Created { id, json })
    }

    async fn added_before(&self, receipt: Option<&Receipt>) -> Result<Option<Created>> {
        let Some(receipt) = receipt else { return Ok(None) };
        let Some((id, json, digest)) = self.store.automaton_made_by(&receipt.key).await? else { return Ok(None) };
        check_repeat(receipt, &digest)?;
        Ok(Some(Created { id, json }))
    }
}

fn read_hypothesis(json: Json, target: &Model) -> Parsed<Document> {
    let fields = json.fields(&["hypothesis", "exact"])?;
    if fields.optional("exact", Json::boolean)? == Some(true) {
        target.check_exact()?;
    }
    fields.required("hypothesis", |json| read_automaton(json, None))
}

/// The reply to `{"words": […]}`.
pub(super) fn answer_words(model: &Model, body: &[u8], reader: Reader) -> Result<String> {
    let read_words = |json: Json| json.list(|word| read_word(word, model.alphabet()));
    let words = json::parse(&decode(body)?, reader, |json| json.fields(&["words"])?.required("words", read_words))?;
    let answers = model.oracle(*reader.limits)(&words, reader.budget)?;
    let answers: Vec<String> = answers.into_iter().map(|answer| model.kind.as_spelled(answer)).collect();
    Ok(message::answers(&model.kind, &answers).to_string())
}

/// The reply to an equivalence question.
fn compare(target: &Model, hypothesis: &Model, reader: Reader) -> Result<Value> {
    let difference = target.difference(hypothesis, *reader.limits, reader.budget)?;
    Ok(message::comparison(target, difference.as_ref()))
}
