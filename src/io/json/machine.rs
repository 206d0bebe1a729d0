//! The JSON form of a Mealy machine, a Moore machine or a DFA.

use std::cell::RefCell;
use std::ops::Not;

use serde::Serialize;

use super::parse::{Json, Parsed, invalid};
use super::values::{find_state, read_alphabet, read_states, read_weight};
use super::write::{Each, Object};
use crate::io::document::Document;
use crate::model::machine::{ReplyShares, SeenCounts};
use crate::model::{Answer, Edge, Graph, ModelKind, ModelType, Spelling};

pub(super) fn read_machine(json: Json, kind: ModelKind) -> Parsed<(ModelKind, Graph<Answer>)> {
    let fields = json.fields(&[
        "model",
        "alphabet",
        "states",
        "start",
        "outputs",
        "transitions",
        "unfinished",
        "combine",
        "initial",
        "spelling",
    ])?;
    let kind = kind.spelled(fields.optional("spelling", Json::variant)?.unwrap_or_default());
    // The machine of an explanation has these two. They say what its outputs are for, and are no part of it.
    if !kind.is_mealy() || !fields.has("combine") {
        fields.without(&["combine", "initial"], "a machine, which has a \"start\"")?;
    }
    fields.optional("unfinished", Json::boolean)?;
    let alphabet = fields.required("alphabet", read_alphabet)?;
    let states = fields.required("states", read_states)?;
    let state = |json: Json| Ok(find_state(&states, &json.scalar()?)?);
    let shares = RefCell::new(ReplyShares::new());
    let seen = RefCell::new(SeenCounts::new());
    let transition = |json: Json| {
        let fields = json.fields(&["from", "symbol", "to", "output", "shares", "seen"])?;
        let weight = if kind.is_mealy() {
            fields.required("output", |json| read_weight(json, &kind))?
        } else {
            fields.without(&["output", "shares"], "a machine whose outputs are on its states")?;
            kind.unit()
        };
        let symbol = fields.required("symbol", |json| Ok(alphabet.symbol(&json.string()?)?))?;
        let from = fields.required("from", state)?;
        if let Some(replies) = fields.optional("shares", |json| read_shares(json, &weight))? {
            shares.borrow_mut().insert((from, symbol), replies);
        }
        if let Some(count) = fields.optional("seen", |json| json.whole(0, 1 << 53))? {
            seen.borrow_mut().insert((from, symbol), count);
        }
        Ok(Edge { from, symbol, to: fields.required("to", state)?, weight })
    };
    let finals = if kind.is_mealy() {
        fields.without(&["outputs"], "a Mealy machine, whose outputs are on its transitions")?;
        Vec::new()
    } else {
        let entry = |name: &str, json: Json| Ok((find_state(&states, name)?, read_weight(json, &kind)?));
        fields.required("outputs", |json| json.entries(entry))?
    };
    let initial = vec![(fields.required("start", state)?, kind.unit())];
    let edges = fields.optional("transitions", |json| json.list(transition))?.unwrap_or_default();
    let (shares, seen) = (shares.into_inner(), seen.into_inner());
    let graph =
        Graph { alphabet: alphabet.names().to_vec(), states: states.into_list(), initial, finals, edges, shares, seen };
    Ok((kind, graph))
}

/// The replies of a transition whose `output` must be the commonest of them. That one comes first.
fn read_shares(json: Json, output: &Answer) -> Parsed<Vec<(String, f64)>> {
    let mut shares = json.entries(|reply, json| {
        json.reader.limits.output(reply.len())?;
        match json.scalar()?.parse().ok().filter(|share| (0.0..=1.0).contains(share)) {
            Some(share) => Ok((reply.to_owned(), share)),
            None => invalid("a share is a number from 0 to 1"),
        }
    })?;
    let is_output = |reply: &str| output.as_text() == Some(reply);
    shares.sort_by(|a: &(String, f64), b| b.1.total_cmp(&a.1).then(is_output(&b.0).cmp(&is_output(&a.0))));
    if !shares.first().is_some_and(|(reply, _)| is_output(reply)) {
        return invalid("the transition's output must be the reply with the largest share");
    }
    Ok(shares)
}

pub(crate) fn machine_json(Document { kind, graph, is_unfinished, .. }: &Document) -> impl Serialize {
    #[derive(Serialize)]
    struct MachineTransition<'a> {
        from: &'a str,
        symbol: &'a str,
        to: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        output: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        shares: Option<Object<&'a str, f64>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        seen: Option<u64>,
    }
    #[derive(Serialize)]
    struct MachineForm<'a, T> {
        #[serde(skip_serializing_if = "Not::not")]
        unfinished: bool,
        model: ModelType,
        #[serde(skip_serializing_if = "Spelling::is_plain")]
        spelling: Spelling,
        alphabet: &'a [String],
        states: &'a [String],
        start: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        outputs: Option<Object<&'a str, &'a str>>,
        transitions: T,
    }
    let name = move |state: u32| graph.states[state as usize].as_str();
    let transitions = graph.edges.iter().map(move |edge| MachineTransition {
        from: name(edge.from),
        symbol: &graph.alphabet[edge.symbol as usize],
        to: name(edge.to),
        output: kind.is_mealy().then_some(edge.weight.as_str()),
        shares: graph
            .shares
            .get(&(edge.from, edge.symbol))
            .map(|replies| Object(replies.iter().map(|(reply, share)| (reply.as_str(), *share)).collect())),
        seen: graph.seen.get(&(edge.from, edge.symbol)).copied(),
    });
    let outputs = graph.finals.iter().map(|(state, output)| (name(*state), output.as_str()));
    MachineForm {
        unfinished: *is_unfinished,
        model: kind.model(),
        spelling: kind.form.spelling,
        alphabet: &graph.alphabet,
        states: &graph.states,
        start: graph.initial.first().map(|(state, _)| name(*state)),
        outputs: (!kind.is_mealy()).then(|| Object(outputs.collect())),
        transitions: Each(transitions),
    }
}
