//! The steps of a session, as `events` shows them.

use serde_json::{Value, json};

use crate::catalog::Next;
use crate::io::json::merged;
use crate::learn::Stats;
use crate::server::clock::now;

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
