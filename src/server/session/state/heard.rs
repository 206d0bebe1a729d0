//! All that a session has heard from its teacher.

use crate::catalog::{Asking, Askings, Facts, ModelKind};
use crate::model::word::Symbol;

/// What an index and an allocation add to each fact.
const OVERHEAD: usize = 48;

/// About the memory that one copy of a fact takes.
pub(crate) fn fact_bytes(word: &[Symbol], answer: &str) -> usize {
    OVERHEAD + size_of_val(word) + answer.len()
}

/// A learner takes the facts and then the askings. So once a session is unreliable, its answers are all askings,
/// and only a correction touches the facts.
pub(crate) struct Heard {
    kind: ModelKind,
    pub facts: Facts,
    pub askings: Askings,
    /// The commonest answer to each word, once some asking has an answer.
    commonest: Option<Facts>,
    /// The sum of [`fact_bytes`].
    pub bytes: usize,
}

impl Heard {
    pub fn new(kind: &ModelKind) -> Self {
        Self { kind: kind.clone(), facts: Facts::new(kind), askings: Askings::default(), commonest: None, bytes: 0 }
    }

    pub fn len(&self) -> usize {
        self.facts.len() + self.askings.len()
    }

    /// One answer for each word that has any.
    pub fn known(&self) -> &Facts {
        self.commonest.as_ref().unwrap_or(&self.facts)
    }

    /// Every answer that `word` itself has had.
    pub fn answers(&self, word: &[Symbol]) -> Vec<&str> {
        self.facts.listed(word).into_iter().chain(self.askings.answers(word)).collect()
    }

    pub fn is_unanswerable(&self, word: &[Symbol]) -> bool {
        self.askings.has_refusal(word) && !self.known().is_known(word)
    }

    /// It takes the place of all that `word` has had.
    pub fn add_fact(&mut self, word: &[Symbol], answer: String) {
        self.bytes += fact_bytes(word, &answer);
        if let Some(commonest) = &mut self.commonest {
            commonest.insert(word, answer.clone());
            self.askings.correct(word, &answer);
        }
        self.facts.insert(word, answer);
    }

    /// A registered teacher answers each word once.
    pub fn add_registered_fact(&mut self, word: &[Symbol], answer: String) {
        self.bytes += fact_bytes(word, &answer);
        self.facts.push(word, answer);
    }

    pub fn add_asking(&mut self, asking: Asking) {
        self.bytes += fact_bytes(&asking.word, asking.answer.as_deref().unwrap_or_default());
        if let Some(answer) = &asking.answer {
            let mut commonest = self.commonest.take().unwrap_or_else(|| self.copy_of_facts());
            let earlier = self.answers(&asking.word);
            let votes = |wanted: &str| earlier.iter().filter(|other| **other == wanted).count();
            if commonest.listed(&asking.word).is_none_or(|leader| votes(answer) >= votes(leader)) {
                commonest.insert(&asking.word, answer.clone());
            }
            self.commonest = Some(commonest);
        }
        self.askings.push(asking);
    }

    fn copy_of_facts(&self) -> Facts {
        let mut copy = Facts::new(&self.kind);
        for (word, answer) in self.facts.since(0) {
            copy.insert(word, answer.into());
        }
        copy
    }
}
