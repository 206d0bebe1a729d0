//! The steps of a session, as `events` shows them.

use serde_json::{Value, json};

use crate::catalog::Next;
use crate::{Stats, store};

/// An event of this `kind`, with the counts at its time and the fields of `details`.
pub(super) fn event(kind: &str, stats: Stats, details: Value) -> Value {
    let mut event = json!({
        "index": 0,
        "type": kind,
        "time": store::now() / 1000,
        "round": stats.equivalence_queries,
        "states": stats.states,
        "queries": stats.membership_queries + stats.test_queries,
    });
    if let (Value::Object(event), Value::Object(details)) = (&mut event, details) {
        event.extend(details);
    }
    event
}

/// The event of a new question. An equivalence question has had its `hypothesis` event.
pub(super) fn of_question(next: &Next, stats: Stats) -> Option<Value> {
    match next {
        Next::Membership(words) => Some(event("membership", stats, json!({"count": words.len()}))),
        Next::Done(guarantee) => Some(event("done", stats, json!({"guarantee": guarantee}))),
        Next::Stopped(reason) => Some(event("stopped", stats, json!({"reason": reason}))),
        Next::Working | Next::Equivalence => None,
    }
}
