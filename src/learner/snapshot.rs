//! What a learner saves. It is stored, so a field may be added with a default, and none may change.

use serde::{Deserialize, Serialize};

use super::event::Basis;
use super::question::{Guarantee, Stats};
use super::testing::Cursor;
use super::weighted::Table;
use crate::error::{Code, Result};
use crate::word::Word;

/// The format of a saved learner. A later one must go on reading this.
const FORMAT: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Phase {
    Learning,
    /// The table is closed, and its hypothesis is about to be put forward.
    Proposing,
    Asking,
    Testing(Cursor),
    Accepted(Guarantee),
}

/// All that a learner remembers beside the facts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    format: u32,
    pub(super) phase: Phase,
    pub table: Table,
    /// The open membership question.
    pub(super) open: Vec<Word>,
    /// Whether `open` has been put to the teacher, and so counted.
    pub(super) asked: bool,
    /// A counterexample that has not been checked yet.
    pub(super) claimed: Option<Word>,
    /// The last claimed counterexample, if the hypothesis was right on it.
    pub mistaken: Option<Word>,
    pub stats: Stats,
}

impl Snapshot {
    pub fn new(stats: Stats) -> Self {
        Self {
            format: FORMAT,
            phase: Phase::Learning,
            table: Table::default(),
            open: Vec::new(),
            asked: false,
            claimed: None,
            mistaken: None,
            stats,
        }
    }

    /// Makes `words` the open question. They are counted when it is put to the teacher.
    pub(super) fn ask(&mut self, words: Vec<Word>) {
        self.open = words;
        self.asked = false;
    }

    /// Goes back to learning, from a word on which the hypothesis is wrong.
    pub(super) fn relearn(&mut self, counterexample: Word) {
        self.table.counterexample = Some(counterexample);
        self.phase = Phase::Learning;
        self.claimed = None;
        self.mistaken = None;
    }

    pub fn basis(&self) -> Basis {
        Basis { prefixes: self.table.prefixes.clone(), suffixes: self.table.suffixes.clone() }
    }

    /// The count of the words that this phase asks.
    pub(super) fn counter(&mut self) -> &mut u64 {
        let Stats { test_queries, membership_queries, .. } = &mut self.stats;
        if matches!(self.phase, Phase::Testing(_)) { test_queries } else { membership_queries }
    }

    /// The counts, had `words` of the open question not been asked.
    pub fn withdrawn(&self, words: u64) -> Stats {
        let mut earlier = Self { phase: self.phase.clone(), ..Self::new(self.stats) };
        *earlier.counter() = earlier.counter().saturating_sub(words);
        earlier.stats
    }

    pub fn parse(text: &str) -> Result<Self> {
        match serde_json::from_str::<Self>(text) {
            Ok(snapshot) if snapshot.format == FORMAT => Ok(snapshot),
            Ok(_) => Err(Code::Unsupported.because("the learner was saved by a later version of wfalearn")),
            Err(error) => Err(Code::Malformed.because(format!("not a saved learner: {error}"))),
        }
    }
}
