//! How the tests of a hypothesis are divided among the sources. The shares move toward what has found something.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::graph::{Accumulation, StateGraph};

/// A hypothesis must survive this many times as many tests as the hardest earlier difference took.
const PATIENCE: u64 = 2;
/// A difference that fewer tests found was there for any source, and says nothing about this one.
const EASY: u64 = 32;
/// A source's share grows with each of its finds, up to this many.
const MOST_CREDITS: u64 = 4;

/// Where the classes of symbols have this many members on average, those need a larger share.
const LARGE_CLASS: usize = 8;

/// The sources. Their names are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SourceName {
    Shortest,
    Growth,
    Edits,
    Uniform,
    Walks,
    Members,
    Factors,
    Pumps,
    Twins,
    Tours,
    Added,
    Checksums,
}

/// What the suites of earlier hypotheses have found. It is stored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct History {
    /// The differences that were not easy, by who found them.
    finds: BTreeMap<SourceName, u64>,
    /// The most tests that one difference took.
    hardest: u64,
}

impl History {
    /// Records that `source` found a difference, with the last of the `tests` that were drawn.
    pub(super) fn record(&mut self, source: SourceName, tests: u64) {
        self.hardest = self.hardest.max(tests);
        if tests > EASY {
            *self.finds.entry(source).or_default() += 1;
        }
    }

    /// The fewest tests that a hypothesis must survive, after the differences so far.
    pub(super) fn patience(&self) -> u64 {
        PATIENCE * self.hardest
    }

    /// The source's share, in proportion to the others'.
    pub(super) fn share(&self, source: SourceName, graph: &StateGraph) -> u64 {
        let credits = self.finds.get(&source).map_or(0, |&finds| finds.min(MOST_CREDITS));
        first_share(source, graph) * (2 + credits)
    }
}

/// In a graph with a sink, a word that is drawn blindly soon ends there.
fn first_share(source: SourceName, graph: &StateGraph) -> u64 {
    if graph.outputs == Accumulation::Each {
        return share_of_steps(source);
    }
    let (without_sink, with_sink) = match source {
        SourceName::Shortest => (64, 4),
        SourceName::Growth => (4, 20),
        SourceName::Edits => (10, 12),
        SourceName::Uniform => (12, 1),
        SourceName::Walks => (4, 30),
        SourceName::Members if graph.symbols >= LARGE_CLASS * graph.classes.len() => (4, 50),
        SourceName::Members => (2, 20),
        SourceName::Factors => (16, 1),
        SourceName::Pumps => (6, 4),
        SourceName::Twins => (2, 18),
        // A sum over a protocol keeps every difference that a tour has met.
        SourceName::Tours if graph.outputs == Accumulation::Add && !graph.has_gaps() => (6, 40),
        SourceName::Tours | SourceName::Checksums => (0, 0),
        SourceName::Added => (40, 40),
    };
    if graph.has_sink() { with_sink } else { without_sink }
}

/// Where each step is seen and paid for, long blind words are dear, and tours do most of the work.
fn share_of_steps(source: SourceName) -> u64 {
    match source {
        SourceName::Tours => 150,
        SourceName::Added => 66,
        SourceName::Edits => 30,
        SourceName::Twins => 20,
        SourceName::Walks => 12,
        SourceName::Members => 6,
        SourceName::Growth => 5,
        SourceName::Shortest => 3,
        SourceName::Pumps => 2,
        SourceName::Uniform | SourceName::Factors | SourceName::Checksums => 0,
    }
}
