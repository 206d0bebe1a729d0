//! Registered automata: the server as a teacher.

use std::time::Instant;

use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::record::from_json;
use super::{Page, Service, lock, not_found};
use crate::catalog::{Document, EXAMPLES, Kind, Model};
use crate::format::json::{self, Json};
use crate::format::values::{self, Semiring, spelt};
use crate::format::{self, Format, Hints, Reader, decode};
use crate::{Code, Guarantee, Result, store};

/// The reply to `{"words": […]}`.
pub(super) fn weigh(model: &Model, body: &[u8], reader: Reader) -> Result<String> {
    let read = |json: Json| {
        json.fields(&["words"])?.required("words", |json| json.list(|word| values::word(word, model.alphabet())))
    };
    let words = json::parse(&decode(body)?, reader, read)?;
    Ok(json!({"weights": model.oracle(*reader.limits)(&words, reader.budget)?}).to_string())
}

/// The reply to an equivalence question.
pub(crate) fn compare(target: &Model, hypothesis: &Model, reader: Reader) -> Result<Value> {
    Ok(match target.difference(hypothesis, *reader.limits, reader.budget)? {
        None => json!({"equivalent": true, "guarantee": target.guarantee()}),
        Some(difference) => json!({
            "equivalent": false,
            "counterexample": spelt(target.alphabet(), &difference.word),
            "weight": difference.weights[0],
            "hypothesis_weight": difference.weights[1],
            "guarantee": target.guarantee(),
        }),
    })
}

pub(crate) fn semirings() -> Result<String> {
    let describe = |(name, example, weight, aliases): (&str, &str, &str, &[&str])| {
        let promises = Kind::named(example)?.promises();
        Ok(json!({
            "name": name,
            "example": example,
            "weight": weight,
            "aliases": aliases,
            "termination": promises.termination,
            "minimality": promises.minimality,
            "exact_equivalence": promises.exact_equivalence,
            "exhaustive": promises.exhaustive,
        }))
    };
    // A table is a finite semiring, as `boolean` is.
    let mut table: Value = describe(("table", "boolean", "1", &[]))?;
    table["example"] = json!({"elements": ["0", "1"], "zero": "0", "one": "1", "add": [["0", "1"], ["1", "1"]], "mul": [["0", "0"], ["0", "1"]]});
    let items = EXAMPLES.into_iter().map(describe).chain([Ok(table)]).collect::<Result<Vec<_>>>()?;
    Ok(json!({"items": items, "next": null}).to_string())
}

impl Service {
    /// Stores the model that `make` gives. Gives its id, and its summary.
    async fn add(&self, make: impl FnOnce(Reader) -> Result<Model> + Send + 'static) -> Result<(String, String)> {
        let (model, body) = self
            .compute(|reader| {
                make(reader).and_then(|model| Ok((model.clone(), model.document(reader.budget)?.to_bytes())))
            })
            .await?;
        let (id, semiring, alphabet) = (store::new_id(), Semiring(model.kind.spec()), model.alphabet().names());
        let summary =
            json!({"id": id, "semiring": semiring, "alphabet": alphabet, "state_count": model.states()}).to_string();
        let key = self.store.add_automaton(&id, &summary, &body).await?;
        lock(&self.models).insert(key, (model, Instant::now()));
        Ok((id, summary))
    }

    pub(super) async fn model(&self, key: i64) -> Result<Model> {
        if let Some((model, used)) = lock(&self.models).get_mut(&key) {
            *used = Instant::now();
            return Ok(model.clone());
        }
        let body =
            self.store.automaton(key).await?.ok_or_else(|| Code::NotFound.because("the automaton has been deleted"))?;
        let model = self.compute(move |reader| Model::new(Document::from_bytes(&body)?, reader.budget)).await?;
        lock(&self.models).insert(key, (model.clone(), Instant::now()));
        Ok(model)
    }

    pub(super) async fn registered(&self, id: &str) -> Result<(i64, Model)> {
        let key = self.store.automaton_key(id).await?.ok_or_else(|| not_found("automaton", id))?;
        Ok((key, self.model(key).await?))
    }

    pub async fn register(&self, body: impl AsRef<[u8]> + Send + 'static, hints: Hints) -> Result<(String, String)> {
        self.add(move |reader| format::read(body.as_ref(), &hints, reader)).await
    }

    pub async fn automata(&self, page: Page) -> Result<String> {
        let rows = self.store.automata(page.cursor.unwrap_or(0), page.wanted()).await?;
        Ok(page.of(rows
            .iter()
            .map(|(key, summary)| Ok((*key, from_json::<Box<RawValue>>(summary)?)))
            .collect::<Result<Vec<_>>>()?))
    }

    pub async fn automaton(&self, id: &str, format: Format) -> Result<String> {
        let (_, model) = self.registered(id).await?;
        self.compute(move |reader| format.write(&model.document(reader.budget)?)).await
    }

    /// The sessions that learn it go on.
    pub async fn unregister(&self, id: &str) -> Result<()> {
        self.store.delete_automaton(id).await?.then_some(()).ok_or_else(|| not_found("automaton", id))
    }

    pub async fn membership(&self, id: &str, body: impl AsRef<[u8]> + Send + 'static) -> Result<String> {
        let (_, model) = self.registered(id).await?;
        self.compute(move |reader| weigh(&model, body.as_ref(), reader)).await
    }

    pub async fn equivalence(&self, id: &str, body: impl AsRef<[u8]> + Send + 'static) -> Result<String> {
        let (_, target) = self.registered(id).await?;
        self.compute(move |reader| {
            let document = json::parse(&decode(body.as_ref())?, reader, |json| {
                let fields = json.fields(&["hypothesis", "exact"])?;
                if fields.optional("exact", Json::boolean)? == Some(true) && target.guarantee() != Guarantee::Exact {
                    let why = if target.kind.is_tropical() { "it is undecidable there" } else { "floats are rounded" };
                    return Err(Code::Unsupported
                        .because(format!("exact equivalence is not possible over {}: {why}", target.kind.name()))
                        .into());
                }
                fields.required("hypothesis", |json| format::read_json(json, None))
            })?;
            Ok(compare(&target, &Model::new(document, reader.budget)?, reader)?.to_string())
        })
        .await
    }

    pub async fn minimize(&self, id: &str) -> Result<(String, String)> {
        let (_, model) = self.registered(id).await?;
        self.add(move |reader| model.minimize(reader.budget)).await
    }
}
