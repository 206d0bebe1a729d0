//! The steps of a session, as `events` shows them.

use serde_json::{Value, json};

use crate::clock::now;
use crate::io::json::to_json;
use crate::learn::{Basis, Event, ModelLearner, Stats};
use crate::model::{Answer, Fact, Model};
use crate::server::session::state::{Change, Next, Progress, Settings, model_to_bytes};
use crate::server::store::Proposal;
use crate::server::wire::{merged, message, word_json};

/// An event of this `kind`, with the counts at its time and the fields of `details`. It is numbered when it is stored.
pub(crate) fn event(kind: &str, stats: Stats, details: Value) -> Value {
    let head = json!({
        "index": 0,
        "type": kind,
        "time": now() / 1000,
        "round": stats.equivalence_queries,
        "states": stats.states,
        "queries": stats.queries(),
    });
    merged([head, details])
}

/// The event of a new question. An equivalence question has had its `hypothesis` event.
pub(super) fn question_event(next: &Next, stats: Stats) -> Option<Value> {
    match next {
        Next::Membership(words) => Some(event("membership", stats, json!({"count": words.len()}))),
        Next::Done(guarantee) => Some(event("done", stats, json!({"guarantee": guarantee}))),
        Next::Stopped(reason) => Some(event("stopped", stats, json!({"reason": reason}))),
        Next::Working | Next::Equivalence => None,
    }
}

/// What a step has done so far.
#[derive(Default)]
pub(super) struct StepLog {
    pub facts: Vec<Fact>,
    pub events: Vec<Value>,
    /// Each with its round.
    pub hypotheses: Vec<(u64, Model, Basis)>,
}

impl StepLog {
    pub fn into_change(self, progress: Progress) -> Change {
        let proposal = |(round, model, basis)| Proposal {
            round: round as i64,
            basis: to_json(&basis),
            body: model_to_bytes(&model),
        };
        let proposals = self.hypotheses.into_iter().map(proposal).collect();
        Change { proposals, events: self.events, progress: Some(progress), ..Change::adding(self.facts) }
    }

    /// Takes what `learner` has done since the last call.
    pub fn collect(&mut self, learner: &mut ModelLearner, settings: &Settings) {
        let Settings { kind, alphabet, .. } = settings;
        for (happened, stats) in learner.experiment.events.take() {
            let round = stats.equivalence_queries;
            let (name, details) = match happened {
                Event::Prefix(word) => ("prefix", json!({"word": word_json(alphabet, &word)})),
                Event::Suffix(word) => ("suffix", json!({"word": word_json(alphabet, &word)})),
                Event::Counterexample(learned, mut mistake) => {
                    if kind.is_auto() {
                        let written = |answer: &Answer| match learned.listed(answer) {
                            Some(parts) => Answer::outputs(parts),
                            None => Answer::text(learned.print_as_spelled(answer)),
                        };
                        mistake.answer = written(&mistake.answer);
                        mistake.predicted = written(&mistake.predicted);
                    }
                    ("counterexample", message::counterexample(kind, alphabet, &mistake))
                }
                Event::Hypothesis(hypothesis, basis) => {
                    self.hypotheses.push((round, hypothesis, basis));
                    ("hypothesis", json!({}))
                }
                Event::Polished(hypothesis, basis) => {
                    self.hypotheses.retain(|(earlier, ..)| *earlier != round);
                    self.hypotheses.push((round, hypothesis, basis));
                    continue;
                }
            };
            self.events.push(event(name, stats, details));
        }
    }
}
