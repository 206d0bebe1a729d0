//! The steps of a learner that are worth telling a user about.

use serde::{Deserialize, Serialize};

use crate::learn::question::Stats;
use crate::model::word::Word;

/// The words that reach the states of a hypothesis, and those that tell them apart. It is stored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Basis {
    pub prefixes: Vec<Word>,
    pub suffixes: Vec<Word>,
}

/// For hypotheses of the type `H`, and answers of the type `A`.
pub(crate) enum Event<H, A> {
    Prefix(Word),
    Suffix(Word),
    Hypothesis {
        hypothesis: H,
        basis: Basis,
    },
    /// An equal hypothesis takes the place of the last.
    Polished {
        hypothesis: H,
        basis: Basis,
    },
    Counterexample {
        word: Word,
        answer: A,
        predicted: A,
    },
}

impl<H, A> Event<H, A> {
    /// The same event, with its hypothesis and its answers in other types.
    pub fn map<I, B>(self, model: impl Fn(H) -> I, convert: impl Fn(A) -> B) -> Event<I, B> {
        match self {
            Self::Prefix(word) => Event::Prefix(word),
            Self::Suffix(word) => Event::Suffix(word),
            Self::Hypothesis { hypothesis, basis } => Event::Hypothesis { hypothesis: model(hypothesis), basis },
            Self::Polished { hypothesis, basis } => Event::Polished { hypothesis: model(hypothesis), basis },
            Self::Counterexample { word, answer, predicted } => {
                Event::Counterexample { word, answer: convert(answer), predicted: convert(predicted) }
            }
        }
    }
}

/// Events, each with the counts at its time. It keeps none until it is switched on.
pub(crate) struct EventLog<H, A> {
    is_on: bool,
    events: Vec<(Event<H, A>, Stats)>,
    /// The prefixes and the suffixes that have had their events.
    reported: Basis,
}

impl<H, A> EventLog<H, A> {
    pub fn new() -> Self {
        Self { is_on: false, events: Vec::new(), reported: Basis::default() }
    }

    pub fn switch_on(&mut self) {
        self.is_on = true;
    }

    /// Says that the words of `basis` have had their events.
    pub fn resume(&mut self, basis: Basis) {
        self.reported = basis;
    }

    pub fn record(&mut self, event: Event<H, A>, stats: Stats) {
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

    pub fn take(&mut self) -> Vec<(Event<H, A>, Stats)> {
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
