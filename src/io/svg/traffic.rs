//! How much goes along each edge: the steps of a fitted machine's log, or those that a distribution expects.

use crate::io::document::Document;
use crate::model::{Edge, Model};

const THINNEST: f64 = 1.2;
const THICKEST: f64 = 6.0;
/// A distribution has an edge for every state and symbol. Its picture has only the busiest states,
const MOST_STATES: usize = 16;
/// and the busiest edges among them,
const MOST_EDGES: usize = 80;
/// and of those none that has less than this share of both its state's traffic and the whole.
const LEAST_SHARE: f64 = 0.005;

pub(super) struct Traffic {
    /// For each edge of the document. It is empty if the model tells none.
    of_edges: Vec<f64>,
    /// These two are empty unless the model is a distribution.
    rare_states: Vec<bool>,
    rare_edges: Vec<bool>,
}

impl Traffic {
    pub fn of(model: &Model, document: &Document) -> Self {
        let edges = &document.graph.edges;
        let Some(distribution) = model.to_distribution() else {
            let seen: Option<Vec<f64>> =
                edges.iter().map(|edge| document.seen(edge).map(|count| count as f64)).collect();
            return Self { of_edges: seen.unwrap_or_default(), rare_states: Vec::new(), rare_edges: Vec::new() };
        };
        let visits = distribution.visits();
        let probability = |edge: &Edge| edge.weight.parse().unwrap_or(0.0);
        let of_edges: Vec<f64> = edges.iter().map(|edge| visits[edge.from as usize] * probability(edge)).collect();
        let rare_states = beyond_the_largest(&visits, MOST_STATES);
        let total: f64 = of_edges.iter().sum();
        let matters = |(edge, &traffic): (&Edge, &f64)| {
            let is_drawable = !rare_states[edge.from as usize] && !rare_states[edge.to as usize];
            if is_drawable && probability(edge).max(traffic / total) >= LEAST_SHARE { traffic } else { -1.0 }
        };
        let candidates: Vec<f64> = edges.iter().zip(&of_edges).map(matters).collect();
        Self { rare_edges: beyond_the_largest(&candidates, MOST_EDGES), of_edges, rare_states }
    }

    pub fn is_rare_state(&self, state: usize) -> bool {
        self.rare_states.get(state) == Some(&true)
    }

    pub fn is_rare_edge(&self, edge: usize) -> bool {
        self.rare_edges.get(edge) == Some(&true)
    }

    /// Of the `edges` together. `None` if the model tells none.
    pub fn along(&self, edges: &[usize]) -> Option<f64> {
        edges.iter().map(|&edge| self.of_edges.get(edge)).sum()
    }

    /// What the picture of a distribution leaves out.
    pub fn left_out(&self) -> Option<String> {
        let rare: Vec<usize> = (0..self.rare_edges.len()).filter(|&edge| self.rare_edges[edge]).collect();
        let percent = 100.0 * self.along(&rare)? / self.of_edges.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let states = self.rare_states.iter().filter(|&&is_rare| is_rare).count();
        match states {
            0 if rare.is_empty() => None,
            0 => Some(format!("{percent:.1}% of the traffic")),
            _ => Some(format!("{states} states, {percent:.0}% of the traffic")),
        }
    }
}

/// For each value, whether it is negative or has `most` larger ones.
fn beyond_the_largest(values: &[f64], most: usize) -> Vec<bool> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    let mut is_beyond = vec![true; values.len()];
    for &place in order.iter().take(most) {
        is_beyond[place] = values[place] < 0.0;
    }
    is_beyond
}

/// How an arrow is drawn.
#[derive(Clone, Copy)]
pub(super) struct Stroke {
    width: f64,
    is_dashed: bool,
}

impl Stroke {
    pub const PLAIN: Self = Self { width: THINNEST, is_dashed: false };

    /// For an arrow with this `traffic`, in a picture whose `busiest` has that. One with none is dashed.
    pub fn of(traffic: Option<f64>, busiest: f64) -> Self {
        match traffic {
            None => Self::PLAIN,
            Some(0.0) => Self { is_dashed: true, ..Self::PLAIN },
            Some(traffic) => {
                Self { width: THINNEST + (THICKEST - THINNEST) * (traffic / busiest).sqrt(), is_dashed: false }
            }
        }
    }

    pub fn attributes(self) -> String {
        format!(r#"stroke-width="{:.1}"{}"#, self.width, if self.is_dashed { r#" stroke-dasharray="4 4""# } else { "" })
    }
}
