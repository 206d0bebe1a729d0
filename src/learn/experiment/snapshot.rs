//! What a learner saves. It is stored, so a field may be added with a default, and none may change.

use serde::{Deserialize, Serialize};

use super::event::Basis;
use crate::error::{Code, Result};
use crate::learn::active::ObservationTable;
use crate::learn::evidence::{Accuracy, Evidence};
use crate::learn::noise::{Checks, NoiseReport, VaryingTransition};
use crate::learn::options::{Equivalence, Setup};
use crate::learn::question::Stats;
use crate::learn::testing::{Cursor, History};
use crate::model::Guarantee;
use crate::model::word::{Word, total_length};

/// The format of a saved learner. A later one must go on reading this.
const FORMAT: u32 = 1;
/// This many counterexamples are remembered, as words that are worth asking again.
const MOST_COUNTEREXAMPLES: usize = 8;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Phase {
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
    pub(crate) phase: Phase,
    pub table: ObservationTable,
    /// The open membership question.
    pub(crate) open: Vec<Word>,
    /// Whether `open` has been put to the teacher, and so counted.
    pub(crate) asked: bool,
    /// A counterexample that has not been checked yet.
    pub(crate) claimed: Option<Word>,
    /// The last claimed counterexample, if the hypothesis was right on it.
    pub mistaken: Option<Word>,
    pub stats: Stats,
    /// `None` if it was saved by 0.1.0, as the next one is.
    #[serde(default)]
    pub findings: Option<Findings>,
    /// What it has been learning with, so that it notices when a user changes that.
    #[serde(default)]
    pub setup: Option<Setup>,
    #[serde(default)]
    pub(crate) history: History,
    /// The count of test questions when the hypothesis last changed.
    #[serde(default, rename = "tests_at_surprise")]
    pub(crate) tests_at_last_change: u64,
    /// How many hypotheses a test has refuted with a longer member of a family of words.
    #[serde(default)]
    pub(crate) outgrown: u32,
    /// The latest counterexamples, the newest first.
    #[serde(default, rename = "surprises")]
    pub counterexamples: Vec<Word>,
    /// The words that some states of the result exist for alone.
    #[serde(default)]
    pub lone: Vec<Word>,
    #[serde(default)]
    pub accuracy: Option<Accuracy>,
    /// `None` unless answers may be wrong.
    #[serde(default)]
    pub noise: Option<NoiseReport>,
    #[serde(default)]
    pub(crate) checks: Checks,
    /// The transitions of the result that have several replies.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub varying: Vec<VaryingTransition>,
    /// The tests that were last withdrawn. They count as asked only if an answer still comes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) withdrawn: Vec<Word>,
}

/// What a user is told about a result.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    /// From when the latest hypothesis last fitted every fact.
    pub evidence: Evidence,
    /// Whether every answer was the same.
    pub is_constant: bool,
}

impl Snapshot {
    pub fn new(stats: Stats) -> Self {
        Self {
            format: FORMAT,
            phase: Phase::Learning,
            table: ObservationTable::default(),
            open: Vec::new(),
            asked: false,
            claimed: None,
            mistaken: None,
            stats,
            findings: Some(Findings::default()),
            setup: None,
            history: History::default(),
            tests_at_last_change: 0,
            outgrown: 0,
            counterexamples: Vec::new(),
            lone: Vec::new(),
            accuracy: None,
            noise: None,
            checks: Checks::default(),
            varying: Vec::new(),
            withdrawn: Vec::new(),
        }
    }

    /// Makes `words` the open question. They are counted when it is put to the teacher.
    pub(crate) fn ask(&mut self, words: Vec<Word>) {
        self.open = words;
        self.asked = false;
    }

    /// Takes back the open question, which is one of tests.
    pub(crate) fn withdraw(&mut self) {
        self.withdrawn = std::mem::take(&mut self.open);
        self.stats.test_queries = self.stats.test_queries.saturating_sub(self.withdrawn.len() as u64);
        self.stats.symbols = self.stats.symbols.saturating_sub(total_length(&self.withdrawn));
    }

    /// Counts the withdrawn tests that have been answered after all.
    pub(crate) fn count_late_answers(&mut self, has_answer: impl Fn(&Word) -> bool) {
        for word in self.withdrawn.extract_if(.., |word| has_answer(word)) {
            self.stats.test_queries += 1;
            self.stats.symbols += word.len() as u64;
        }
    }

    /// Goes back to learning, from a word on which the hypothesis is wrong.
    pub(crate) fn relearn(&mut self, counterexample: Option<Word>) {
        if let Some(word) = counterexample.as_ref().filter(|word| !self.counterexamples.contains(word)) {
            self.counterexamples.insert(0, word.clone());
            self.counterexamples.truncate(MOST_COUNTEREXAMPLES);
        }
        self.table.counterexample = counterexample;
        self.lone.clear();
        self.varying.clear();
        self.accuracy = None;
        self.phase = Phase::Learning;
        self.claimed = None;
        self.mistaken = None;
    }

    pub fn basis(&self) -> Basis {
        Basis { prefixes: self.table.prefixes.clone(), suffixes: self.table.suffixes.clone() }
    }

    /// The count of the words that this phase asks.
    fn counter(&mut self) -> &mut u64 {
        let Stats { test_queries, membership_queries, .. } = &mut self.stats;
        if matches!(self.phase, Phase::Testing(_)) { test_queries } else { membership_queries }
    }

    /// Counts `words` as asked.
    pub(crate) fn count(&mut self, words: u64, symbols: u64) {
        *self.counter() += words;
        self.stats.symbols += symbols;
    }

    /// Starts again from an empty table, and keeps the counts.
    pub(crate) fn emptied(&self) -> Self {
        Self { checks: self.checks, history: self.history.clone(), ..self.restarted(std::iter::empty()) }
    }

    /// Takes over from a learner of another kind, with its counts. A hypothesis is put forward again.
    pub fn after(self, other: &Self) -> Self {
        let phase = if self.is_learning() { Phase::Learning } else { Phase::Proposing };
        let stats = Stats { states: self.stats.states, ..other.stats };
        Self {
            phase,
            stats,
            open: Vec::new(),
            asked: false,
            claimed: None,
            withdrawn: other.withdrawn.clone(),
            tests_at_last_change: stats.test_queries,
            ..self
        }
    }

    pub fn is_learning(&self) -> bool {
        matches!(self.phase, Phase::Learning)
    }

    /// An empty table, with the counts as if the `unanswered` words of the open question had not been asked.
    pub fn restarted<'a>(&self, unanswered: impl Iterator<Item = &'a Word>) -> Self {
        let mut fresh = Self { phase: self.phase.clone(), ..Self::new(Stats { states: 0, ..self.stats }) };
        for word in unanswered {
            *fresh.counter() = fresh.counter().saturating_sub(1);
            fresh.stats.symbols = fresh.stats.symbols.saturating_sub(word.len() as u64);
        }
        Self { phase: Phase::Learning, findings: self.findings.and(fresh.findings), ..fresh }
    }

    /// Goes back as far as a change of the settings requires. The table stays, because its words still mean the same.
    pub(crate) fn adapt(&mut self, setup: Setup) {
        let Some(old) = self.setup.replace(setup) else { return };
        let tests_change = old.examples != setup.examples && setup.equivalence != Equivalence::Teacher;
        if old.symbols != setup.symbols {
            self.phase = Phase::Learning;
            // It was one to a hypothesis that is gone. If it is one to the next, it is found among the facts.
            self.table.counterexample = None;
            self.table.probes = 0;
        } else if (tests_change || old.equivalence != setup.equivalence) && !self.is_learning() {
            self.phase = Phase::Proposing;
        }
    }

    /// Fails if it was saved by a later version, in another format.
    pub fn check_format(&self) -> Result<()> {
        if self.format != FORMAT {
            return Err(Code::Unsupported.because("the learner was saved by a later version of wfalearn"));
        }
        Ok(())
    }
}
