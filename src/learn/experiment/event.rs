//! The steps of a learner that are worth telling a user about.

use serde::{Deserialize, Serialize};

use super::hypothesis::Mistake;
use crate::learn::question::Stats;
use crate::model::word::Word;
use crate::model::{Model, ModelKind};

/// The words that reach the states of a hypothesis, and those that tell them apart. It is stored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Basis {
    pub prefixes: Vec<Word>,
    pub suffixes: Vec<Word>,
}

#[cfg_attr(not(feature = "server"), expect(dead_code, reason = "only a session shows its events"))]
pub(crate) enum Event {
    Prefix(Word),
    Suffix(Word),
    Hypothesis(Model, Basis),
    /// An equal hypothesis takes the place of the last.
    Polished(Model, Basis),
    /// With the kind of model whose answers these are.
    Counterexample(ModelKind, Mistake),
}

/// Events, each with the counts at its time. It keeps none until it is switched on.
#[derive(Default)]
pub(crate) struct EventLog {
    pub is_on: bool,
    events: Vec<(Event, Stats)>,
    /// The prefixes and the suffixes that have had their events.
    reported: Basis,
}

impl EventLog {
    /// Says that the words of `basis` have had their events.
    pub fn resume(&mut self, basis: Basis) {
        self.reported = basis;
    }

    pub fn record(&mut self, event: Event, stats: Stats) {
        if self.is_on {
            self.events.push((event, stats));
        }
    }

    /// Records the words that are new since the last call.
    pub fn record_growth(&mut self, prefixes: &[Word], suffixes: &[Word], stats: Stats) {
        if !self.is_on {
            return;
        }
        for suffix in catch_up(&mut self.reported.suffixes, suffixes) {
            self.record(Event::Suffix(suffix), stats);
        }
        for prefix in catch_up(&mut self.reported.prefixes, prefixes) {
            self.record(Event::Prefix(prefix), stats);
        }
    }

    #[cfg(feature = "server")]
    pub fn take(&mut self) -> Vec<(Event, Stats)> {
        std::mem::take(&mut self.events)
    }
}

/// Makes `reported` equal to `words`, and gives those that it lacked.
fn catch_up(reported: &mut Vec<Word>, words: &[Word]) -> Vec<Word> {
    let kept = words.iter().zip(&*reported).take_while(|(now, then)| now == then).count();
    let new = words[kept..].iter().filter(|word| !reported[kept..].contains(word)).cloned().collect();
    reported.truncate(kept);
    reported.extend_from_slice(&words[kept..]);
    new
}
