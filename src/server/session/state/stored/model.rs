//! A registered automaton, a hypothesis or a reference as it is stored.

use serde::{Deserialize, Serialize};

use super::answer::StoredAnswer;
use super::binary::{append, to_binary};
use super::unreadable::{from_json, unreadable};
use crate::budget::Budget;
use crate::error::Result;
use crate::io::json::to_json;
use crate::model::machine::{ReplyShares, SeenCounts};
use crate::model::{AnswerForm, Edge, Graph, KindName, Model, ModelKind};

#[derive(Serialize, Deserialize)]
enum StoredModel<'a> {
    /// Written before 0.3.0.
    Text(KindName, #[serde(borrow)] Graph<&'a str>),
    /// The graph has no edges. They follow it one by one, so that a large automaton is not held twice.
    Binary(KindName, Graph<StoredAnswer<'a>>, ReplyShares),
    /// As the last, with what a model has beside its graph.
    Extended(KindName, Graph<StoredAnswer<'a>>, ReplyShares, Extras),
    /// As the last, for a machine that was fitted to a sample.
    Counted(KindName, Graph<StoredAnswer<'a>>, SeenCounts, ReplyShares, Extras),
}

#[derive(Default, Serialize, Deserialize)]
struct Extras {
    form: AnswerForm,
    /// A stored machine.
    labels: Option<Vec<u8>>,
    /// A frame's format, in JSON.
    frame: Option<String>,
}

pub(crate) fn model_to_bytes(model: &Model) -> Vec<u8> {
    let ends = model.graph_without_edges();
    let graph = ends.try_map(|weight| Ok(StoredAnswer::of(weight, &model.kind))).expect("it does not fail");
    let labels = model.labels().map(|labels| model_to_bytes(&labels.clone().into()));
    let extras = Extras { form: model.kind.form.clone(), labels, frame: model.frame.as_ref().map(to_json) };
    let name = model.outward_kind().written().clone();
    let stored = match ends.seen.is_empty() {
        true => StoredModel::Extended(name, graph, ends.shares.clone(), extras),
        false => StoredModel::Counted(name, graph, ends.seen.clone(), ends.shares.clone(), extras),
    };
    let mut bytes = to_binary(&stored);
    for edge in model.edges() {
        append(&mut bytes, &edge.with_weight(StoredAnswer::of(&edge.weight, &model.kind)));
    }
    bytes
}

pub(crate) fn model_from_bytes(bytes: &[u8], budget: Budget) -> Result<Model> {
    let (stored, mut rest) = postcard::take_from_bytes(bytes).map_err(unreadable)?;
    let (name, graph, extras) = match stored {
        StoredModel::Text(name, graph) => {
            (name, graph.try_map(|&text| Ok(StoredAnswer::Text(text.into())))?, Extras::default())
        }
        StoredModel::Binary(name, graph, shares) => (name, Graph { shares, ..graph }, Extras::default()),
        StoredModel::Extended(name, graph, shares, extras) => (name, Graph { shares, ..graph }, extras),
        StoredModel::Counted(name, graph, seen, shares, extras) => (name, Graph { shares, seen, ..graph }, extras),
    };
    let kind = ModelKind::new(name)?.with_form(extras.form)?;
    let mut graph = graph.try_map(|weight| budget.check().and_then(|()| weight.to_answer(&kind)))?;
    while !rest.is_empty() {
        budget.tick(graph.edges.len())?;
        let edge: Edge<StoredAnswer>;
        (edge, rest) = postcard::take_from_bytes(rest).map_err(unreadable)?;
        graph.edges.push(edge.with_weight(edge.weight.to_answer(&kind)?));
    }
    let model = Model::from_graph(kind, graph, budget)?.with_frame(extras.frame.as_deref().map(from_json).transpose()?);
    match extras.labels {
        Some(labels) => model.with_checked_labels(&model_from_bytes(&labels, budget)?, budget),
        None => Ok(model),
    }
}
