//! Takes a teacher's answers and corrections.

use std::sync::Arc;

use serde_json::json;

use super::config::{Setting, one_of};
use super::events::event;
use super::record::{Progress, Verdict};
use super::state::{Change, State};
use super::{Service, bulk};
use crate::catalog::{Fact, Next};
use crate::format::json::{self, Json, Parsed, invalid};
use crate::format::values::{self, spelt};
use crate::format::{Reader, decode};
use crate::{Budget, Code, Result, Word};

/// A message this short is read sooner than it is handed to another thread.
const SHORT: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Answer,
    Correction,
}

pub(super) struct Answer {
    facts: Vec<Fact>,
    /// The round, and the counterexample if there is one.
    verdict: Option<(u64, Option<Word>)>,
}

pub(super) fn read(bytes: &[u8], purpose: Purpose, setting: &Setting, reader: Reader) -> Result<Answer> {
    json::parse(&decode(bytes)?, reader, |json| message(json, purpose, setting))
}

fn message(json: Json, purpose: Purpose, Setting { kind, alphabet, .. }: &Setting) -> Parsed<Answer> {
    const VERDICT: [&str; 4] = ["round", "equivalent", "counterexample", "weight"];
    let correcting = purpose == Purpose::Correction;
    let fields = json.fields(if correcting {
        &["answers"]
    } else {
        &["type", "answers", "round", "equivalent", "counterexample", "weight"]
    })?;
    if correcting || fields.required("type", |json| one_of(json, &["membership", "equivalence"]))? == 0 {
        fields.without(&VERDICT, "the type \"membership\"")?;
        return Ok(Answer {
            facts: fields.required("answers", |json| values::facts(json, kind, alphabet))?,
            verdict: None,
        });
    }
    fields.without(&["answers"], "the type \"equivalence\"")?;
    let round = fields.required("round", |json| json.whole(0, i64::MAX as u64))?;
    if fields.required("equivalent", Json::boolean)? {
        fields.without(&VERDICT[2..], "\"equivalent\": true")?;
        return Ok(Answer { facts: Vec::new(), verdict: Some((round, None)) });
    }
    let Some(word) = fields.optional("counterexample", |json| values::word(json, alphabet))? else {
        return invalid("the field \"counterexample\" is missing: give a word on which the hypothesis is wrong");
    };
    let weight = fields.optional("weight", |json| values::weight(json, kind))?;
    Ok(Answer {
        facts: weight.map(|weight| (word.clone(), weight)).into_iter().collect(),
        verdict: Some((round, Some(word))),
    })
}

/// The progress with `verdict` taken, or `None` if it tells nothing new.
fn judged(progress: &Progress, verdict: Verdict) -> Result<Option<Progress>> {
    let pending = &progress.verdicts[progress.heard..];
    let current = verdict.round == progress.round() && pending.iter().all(|earlier| earlier.counterexample.is_none());
    match progress.next {
        _ if progress.verdicts.contains(&verdict) => Ok(None),
        Next::Done(_) if current && verdict.counterexample.is_none() => Ok(None),
        Next::Equivalence | Next::Done(_) if current => {
            Ok(Some(Progress { verdicts: [&progress.verdicts[..], &[verdict]].concat(), ..progress.clone() }))
        }
        Next::Equivalence | Next::Done(_) if pending.is_empty() => Err(Code::StaleRound.because(format!(
            "the answer is for round {}, and the hypothesis is that of round {}",
            verdict.round,
            progress.round()
        ))),
        _ => Err(Code::StaleRound
            .because(format!("the answer is for round {}, and no equivalence question is open", verdict.round))),
    }
}

fn answered(state: &State, answer: &Answer, setting: &Setting) -> Result<Option<Change>> {
    let verdict = answer
        .verdict
        .clone()
        .map(|(round, counterexample)| judged(&state.progress, Verdict { round, counterexample }));
    let progress = verdict.transpose()?.flatten();
    let change = Change { progress, ..Change::adding(state.unknown(&answer.facts, setting)?) };
    Ok((change.progress.is_some() || !change.entry.facts.is_empty()).then_some(change))
}

/// Everything that the learner has concluded may rest on a wrong weight, so it starts again from the facts.
fn corrected(state: &State, facts: &[Fact], setting: &Setting) -> Result<Option<Change>> {
    let old = &state.progress;
    let mut facts = State::new(Progress::new(old.bounds)).unknown(facts, setting)?;
    facts.retain(|(word, weight)| state.ledger.get(word).is_none_or(|known| **known != **weight));
    let record = |(word, weight): &Fact| {
        let details =
            json!({"word": spelt(&setting.alphabet, word), "weight": weight, "old_weight": state.ledger.get(word)?});
        Some(event("correction", old.checkpoint.stats(), details))
    };
    let events: Vec<_> = facts.iter().filter_map(record).collect();
    let progress = (!events.is_empty()).then(|| Progress {
        generation: old.generation + 1,
        corrections: old.corrections + 1,
        checkpoint: old.checkpoint.restarted(state.unanswered().count()),
        next: Next::Working,
        heard: old.verdicts.len(),
        ..old.clone()
    });
    Ok((!facts.is_empty()).then(|| Change { progress, events, ..Change::adding(facts) }))
}

impl Service {
    /// When it returns, the message is durable.
    pub async fn take(
        self: &Arc<Self>,
        id: &str,
        purpose: Purpose,
        body: impl AsRef<[u8]> + Send + 'static,
    ) -> Result<()> {
        let (service, live) = (self.clone(), self.live(id).await?);
        if live.target.is_some() {
            return Err(Code::NotTeacher.because("a registered automaton teaches this session, so it takes no answers"));
        }
        let answer = if body.as_ref().len() <= SHORT {
            read(body.as_ref(), purpose, &live.setting, Reader { limits: &self.limits, budget: Budget::unlimited() })?
        } else {
            let setting = live.setting.clone();
            self.compute(move |reader| read(body.as_ref(), purpose, &setting, reader)).await?
        };
        self.shielded(async move {
            let plan = |state: &State| match purpose {
                Purpose::Answer => answered(state, &answer, &live.setting),
                Purpose::Correction => corrected(state, &answer.facts, &live.setting),
            };
            service.change(&live, |state| bulk(answer.facts.len(), || plan(state))).await.map(drop)
        })
        .await
    }

    /// Runs a write to its end even if the client hangs up, so that what follows from it is done.
    pub(super) async fn shielded<T: Send + 'static>(
        &self,
        write: impl Future<Output = Result<T>> + Send + 'static,
    ) -> Result<T> {
        self.tasks
            .spawn(write)
            .await
            .map_err(|fault| Code::Internal.because(format!("a fault in wfalearn: {fault}")))?
    }
}
