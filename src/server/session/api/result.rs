//! The best that a session has to show at any time, with its evidence.

use serde_json::json;

use super::reply::embed_hypothesis;
use crate::catalog::{Candidate, Document, Fact, Model, ModelKind};
use crate::error::{Code, Error, Result};
use crate::io::json::merged;
use crate::io::{Output, Reader, Warning};
use crate::learn::Tally;
use crate::limits::Limits;
use crate::model::word::Word;
use crate::server::session::runtime::{Freshness, Service, Session, StepInput, blocking_if_large};
use crate::server::session::state::describe_evidence;

/// Facts are checked this many at a time, so that they are not all copied at once.
const CHECKED_AT_ONCE: usize = 4096;

/// A hypothesis, held against every fact.
pub(super) struct Judged {
    pub document: Document,
    /// `None` for a draft.
    round: Option<u64>,
    /// The facts that it fits, and how many it does not.
    fitted: Tally,
    mistakes: u64,
}

impl Service {
    /// The result; or, if the session is not done, its best hypothesis, marked as unfinished.
    pub async fn result(&self, id: &str, output: Output) -> Result<String> {
        let session = self.session(id).await?;
        let loaded = self.lock(&session, Freshness::MaybeStale).await?;
        let status = loaded.state.status();
        let progress = loaded.state.progress.clone();
        let mut findings = progress.summary(status).findings(&loaded.state.settings.alphabet);
        drop(loaded);
        let guarantee = progress.guarantee(status);
        let (document, round) = match progress.checkpoint.evidence() {
            Some(_) if guarantee.is_some() => {
                let body = self.store.hypothesis(session.key, Some(progress.round() as i64)).await?;
                let body = body.ok_or_else(|| self.forget(id))?;
                (self.compute(move |_| Document::from_bytes(&body)).await?, Some(progress.round()))
            }
            earlier => {
                let best = self.unfinished(&session).await?;
                let still_stands = best.mistakes == 0 && best.round == Some(progress.round());
                let passed = earlier.filter(|_| still_stands).map_or(0, |evidence| evidence.since_last_surprise);
                let evidence = best.fitted.evidence(best.document.graph.alphabet.len(), passed);
                findings["evidence"] = json!(evidence);
                findings["shown"] = describe_evidence(evidence).into();
                if guarantee.is_none() {
                    let mut warnings = vec![Warning::unfinished(best.mistakes)];
                    warnings.extend(progress.checkpoint.is_constant().then(Warning::all_zero));
                    findings["warnings"] = json!(warnings);
                }
                (best.document, best.round)
            }
        };
        let document = spelled(document, progress.checkpoint.chosen());
        let head = json!({
            "finished": guarantee.is_some(),
            "guarantee": guarantee,
            "round": round,
            "states": document.graph.states.len(),
        });
        let message = merged([head, findings]);
        self.compute(move |reader| {
            let text = if guarantee.is_some() {
                output.write(&document, reader)?
            } else {
                output.write_unfinished(&document, reader)?
            };
            Ok(embed_hypothesis(&message, output.format, text))
        })
        .await
    }

    /// The last hypothesis, or a draft from what has been learned since, whichever fits more facts.
    pub(super) async fn unfinished(&self, session: &Session) -> Result<Judged> {
        let loaded = self.lock(session, Freshness::MaybeStale).await?;
        let input = StepInput::new(&loaded.state, None);
        let known = loaded.state.heard.known();
        let facts = blocking_if_large(known.len(), || known.copy_since(0));
        drop(loaded);
        let round = input.progress.round();
        let last = self.store.hypothesis(session.key, Some(round as i64)).await?;
        self.compute(move |reader| {
            let kind = input.settings.kind.clone();
            let mut candidates = Vec::new();
            if input.progress.checkpoint.is_learning()
                && let Some(draft) = draft(input, reader)?
            {
                candidates.push(judge(draft, None, &facts, &kind, reader)?);
            }
            if let Some(body) = last {
                candidates.push(judge(Document::from_bytes(&body)?, Some(round), &facts, &kind, reader)?);
            }
            candidates.into_iter().max_by_key(|judged| judged.fitted.words).ok_or_else(no_hypothesis)
        })
        .await
    }
}

/// A hypothesis from a learner that is in the middle of making one.
pub(super) fn draft(mut input: StepInput, reader: Reader) -> Result<Option<Document>> {
    // It only steers questions, and a draft asks none.
    input.reference = None;
    let mut learner = input.into_learner(None, reader)?;
    let draft = learner.dialogue.draft(reader.budget)?.filter(|draft| draft.states() > 0);
    draft.map(|draft| draft.document(reader.budget)).transpose()
}

/// With the way in which the black box writes its answers, if the document is of the kind that was `chosen`.
pub(super) fn spelled(Document { kind, graph }: Document, chosen: Option<&Candidate>) -> Document {
    let spelling = chosen.filter(|chosen| chosen.name == kind.name()).map(|chosen| chosen.spelling);
    Document { kind: kind.spelled(spelling.unwrap_or_default()), graph }
}

pub(super) fn no_hypothesis() -> Error {
    Code::NoHypothesis.because("the session has no hypothesis yet; answer its questions first")
}

fn judge(document: Document, round: Option<u64>, facts: &[Fact], kind: &ModelKind, reader: Reader) -> Result<Judged> {
    let model = Model::new(document, reader.budget)?;
    let mut oracle = model.oracle(Limits { max_digits: usize::MAX, ..*reader.limits });
    let mut fitted = Tally::default();
    let mut mistakes = 0;
    // It says nothing about symbols that were added after it was made.
    let readable: Vec<&Fact> = facts.iter().filter(|(word, _)| model.alphabet().check(word).is_ok()).collect();
    for batch in readable.chunks(CHECKED_AT_ONCE) {
        let words: Vec<Word> = batch.iter().map(|(word, _)| word.clone()).collect();
        for ((word, answer), predicted) in batch.iter().zip(oracle(&words, reader.budget)?) {
            let fits = match kind.written().is_auto() {
                true => {
                    model.kind.weight(answer, reader.limits).is_ok_and(|answer| model.kind.same(&answer, &predicted))
                }
                false => kind.same(answer, &predicted),
            };
            if fits {
                fitted.add(word);
            } else {
                mistakes += 1;
            }
        }
    }
    Ok(Judged { document: model.document(reader.budget)?, round, fitted, mistakes })
}
