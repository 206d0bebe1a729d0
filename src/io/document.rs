//! A model with its weights printed, which is what every writer starts from.

use std::sync::Arc;

use crate::budget::Budget;
use crate::error::Result;
use crate::model::checksum::FrameFormat;
use crate::model::{Answer, Edge, Graph, Model, ModelKind};

/// Weights are printed this many at a time, so that a large automaton is not held several times over.
const PRINTED_AT_ONCE: usize = 1 << 14;

pub(crate) struct Document {
    pub kind: ModelKind,
    /// Its edges are in order of their source, symbol and target.
    pub graph: Graph,
    /// For each number of an answer, its final weights. The graph has them as whole answers.
    pub places: Vec<Vec<(u32, String)>>,
    /// Each final weight of the graph, if JSON has it as an array.
    pub listed_finals: Vec<Option<Vec<String>>>,
    /// The machine that says which words get a label.
    pub labels: Option<Box<Document>>,
    pub frame: Option<Arc<FrameFormat>>,
    /// Whether it is a hypothesis and not yet a result. Each format that has room for a mark gets one.
    pub is_unfinished: bool,
}

impl Document {
    pub fn of(model: &Model, budget: Budget) -> Result<Self> {
        let kind = &model.kind;
        let Graph { alphabet, states, initial, finals, shares, seen, .. } = model.graph_without_edges();
        let ends = |entries: Vec<(u32, Answer)>| -> Result<Vec<(u32, String)>> {
            let (states, weights): (Vec<u32>, Vec<Answer>) = entries.into_iter().unzip();
            Ok(states.into_iter().zip(kind.print_all(&weights, budget)?).collect())
        };
        let mut edges = Vec::with_capacity(model.edges().count());
        let mut typed = model.edges().peekable();
        while typed.peek().is_some() {
            let batch: Vec<Edge<Answer>> = typed.by_ref().take(PRINTED_AT_ONCE).collect();
            let weights: Vec<Answer> = batch.iter().map(|edge| edge.weight.clone()).collect();
            edges
                .extend(batch.iter().zip(kind.print_all(&weights, budget)?).map(|(edge, text)| edge.with_weight(text)));
        }
        edges.sort_unstable_by_key(|edge| (edge.from, edge.symbol, edge.to));
        let listed_finals = finals.iter().map(|(_, weight)| kind.listed(weight)).collect();
        let in_place = |place: usize| {
            let number =
                |(state, answer): &(u32, Answer)| Some((*state, Answer::weight(answer.numbers().get(place)?.clone())));
            ends(finals.iter().filter_map(number).filter(|(_, number)| !kind.is_zero(number)).collect())
        };
        let places = (0..kind.width()).map(in_place).collect::<Result<_>>()?;
        let labels = model.labels().map(|labels| Self::of(&labels.clone().into(), budget)).transpose()?.map(Box::new);
        let graph = Graph { alphabet, states, initial: ends(initial)?, finals: ends(finals)?, edges, shares, seen };
        Ok(Self {
            kind: model.outward_kind(),
            graph,
            places,
            listed_finals,
            labels,
            frame: model.frame.clone(),
            is_unfinished: false,
        })
    }

    /// The replies of an `edge` that has several, such as `ACK 70%, BUSY 30%`.
    pub fn shares_text(&self, edge: &Edge) -> Option<String> {
        Some(describe_shares(self.graph.shares.get(&(edge.from, edge.symbol))?, str::to_owned))
    }

    /// How often the sample of a fitted machine took `edge`.
    pub fn seen(&self, edge: &Edge) -> Option<u64> {
        self.graph.seen.get(&(edge.from, edge.symbol)).copied()
    }

    /// The size of the edges, if each names its states and its symbol.
    pub fn spelled_bytes(&self) -> usize {
        let Graph { alphabet, states, edges, .. } = &self.graph;
        let name = |state: u32| states[state as usize].len();
        let size = |edge: &Edge| name(edge.from) + alphabet[edge.symbol as usize].len() + name(edge.to);
        edges.iter().map(|edge| size(edge) + edge.weight.len()).sum()
    }
}

/// Each reply as `show` writes it, with its percentage.
pub(crate) fn describe_shares(shares: &[(String, f64)], show: fn(&str) -> String) -> String {
    let parts: Vec<String> =
        shares.iter().map(|(reply, share)| format!("{} {:.0}%", show(reply), 100.0 * share)).collect();
    parts.join(", ")
}
