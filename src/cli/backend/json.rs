//! What only a client of a server needs: requests as JSON, and replies from it.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::error::{Code, Result};
use crate::io::Warning;
use crate::io::json::{SemiringJson, ShapeJson};
use crate::model::ModelKind;
use crate::server::wire::{
    FindingsView, NewFit, NewSession, Reply, ResultView, Ticket, answer_field, answer_json, merged,
};

#[derive(Deserialize)]
pub(super) struct Paged<T> {
    pub items: Vec<T>,
    pub next: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Identified {
    pub id: String,
}

#[derive(Deserialize)]
pub(super) struct Deleted {
    pub deleted: u64,
}

#[derive(Deserialize)]
pub(super) struct Observed {
    pub word: Vec<String>,
}

pub(super) fn parse_reply<T: DeserializeOwned>(reply: &str) -> Result<T> {
    serde_json::from_str(reply)
        .map_err(|error| Code::Unavailable.because(format!("the reply is not wfalearn's: {error}")))
}

/// The hypothesis in it is JSON, or a string in any other format.
pub(super) fn parse_result(reply: &str) -> Result<ResultView> {
    #[derive(Deserialize)]
    struct Known {
        finished: bool,
        round: Option<u64>,
        states: usize,
        shown: Option<String>,
        warnings: Vec<Warning>,
        hypothesis: Box<RawValue>,
    }
    let Known { finished, round, states, shown, warnings, hypothesis } = parse_reply(reply)?;
    let hypothesis = serde_json::from_str(hypothesis.get()).unwrap_or_else(|_| hypothesis.get().to_owned());
    let findings = FindingsView { shown, warnings, ..FindingsView::default() };
    Ok(ResultView { finished, guarantee: None, round, states, findings, hypothesis })
}

pub(super) fn session_json(request: &NewSession) -> Value {
    let NewSession { name, automaton, reference, sample, kind, alphabet, algorithm, mask, patch, .. } = request;
    let subject = match (automaton, kind.machine()) {
        (Some(id), _) => json!({"automaton": id}),
        (None, Some(_)) => json!({"model": kind.model(), "alphabet": alphabet.names()}),
        (None, None) => merged([
            json!({"semiring": SemiringJson::of(kind.written()), "alphabet": alphabet.names()}),
            json!(ShapeJson::of(&kind.form.shape)),
        ]),
    };
    let mut body = merged([
        json!({"name": name, "algorithm": algorithm, "tolerance": kind.written().tolerance}),
        subject,
        json!(patch),
    ]);
    if let Some(id) = reference {
        body["reference"] = id.as_str().into();
    }
    if let Some(id) = sample {
        body["sample"] = id.as_str().into();
    }
    if !mask.is_empty() {
        body["mask"] = json!(mask.patterns);
    }
    body
}

/// What is not given is left out, so that a server that does not know it takes the request.
pub(super) fn fit_json(NewFit { name, sample, model, semiring, seed, states, unreliable, limits }: &NewFit) -> Value {
    let mut body = json!({"fit": true, "name": name, "sample": sample, "model": model, "seed": seed, "limits": limits});
    if let Some(kind) = semiring {
        body["semiring"] = json!(SemiringJson::of(kind.written()));
        body["tolerance"] = json!(kind.written().tolerance);
    }
    if let Some(states) = states {
        body["states"] = json!(states);
    }
    if *unreliable {
        body["unreliable"] = true.into();
    }
    body
}

pub(super) fn replies_json(kind: &ModelKind, replies: &[Reply<Vec<String>>]) -> Value {
    let item = |Reply { ticket, word, answer }: &Reply<Vec<String>>| {
        let mut item =
            json!({"word": word, answer_field(kind): answer.as_ref().map(|answer| answer_json(kind, answer))});
        if let Some(ticket) = ticket {
            item["ticket"] = json!(Ticket(*ticket));
        }
        item
    };
    json!({"type": "membership", "answers": replies.iter().map(item).collect::<Value>()})
}
