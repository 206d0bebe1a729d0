//! The steps of a session, as `events` shows them.

use serde_json::{Value, json};

use crate::io::json::to_json;
use crate::learn::{Event, ModelLearner, Stats};
use crate::model::Answer;
use crate::server::clock::now;
use crate::server::session::state::{Change, Next, Settings, model_to_bytes};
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

/// Moves what `learner` has done into `change`.
pub(super) fn collect_events(learner: &mut ModelLearner, settings: &Settings, change: &mut Change) {
    let Settings { kind, alphabet, .. } = settings;
    for (happened, stats) in learner.experiment.events.take() {
        let round = stats.equivalence_queries as i64;
        let proposal =
            |hypothesis, basis| Proposal { round, basis: to_json(&basis), body: model_to_bytes(&hypothesis) };
        let (name, details) = match happened {
            Event::Prefix(word) => ("prefix", json!({"word": word_json(alphabet, &word)})),
            Event::Suffix(word) => ("suffix", json!({"word": word_json(alphabet, &word)})),
            Event::Counterexample(learned, mut mistake) => {
                if kind.is_auto() {
                    mistake.answer = Answer::text(learned.print_as_spelled(&mistake.answer));
                    mistake.predicted = Answer::text(learned.print_as_spelled(&mistake.predicted));
                }
                ("counterexample", message::counterexample(kind, alphabet, &mistake))
            }
            Event::Hypothesis(hypothesis, basis) => {
                change.proposals.push(proposal(hypothesis, basis));
                ("hypothesis", json!({}))
            }
            Event::Polished(hypothesis, basis) => {
                change.proposals.retain(|earlier| earlier.round != round);
                change.proposals.push(proposal(hypothesis, basis));
                continue;
            }
        };
        change.events.push(event(name, stats, details));
    }
}
