//! Notices at once that an answer refutes the hypothesis, so that the learner can withdraw the rest of its question.
//!
//! Beside a question of tests stands a short hash of each answer that the hypothesis predicts. So any server can compare
//! an answer with it, and needs no learner for that.

use hashbrown::HashMap;
use sha2::{Digest, Sha256};

use super::current::State;
use crate::model::word::Word;
use crate::model::{Answer, Fact, ModelKind};

/// It is stored, and so must be the same everywhere.
pub(crate) fn answer_hash(answer: &Answer, kind: &ModelKind) -> u32 {
    let digest = Sha256::digest(kind.print(answer));
    u32::from_le_bytes([digest[0], digest[1], digest[2], digest[3]])
}

impl State {
    /// Whether one of the new `facts` is not as predicted, and leaves a part of the question open.
    pub fn is_refuted_early(&self, facts: &[Fact]) -> bool {
        let progress = &self.progress;
        let is_partial = || self.unanswered().nth(facts.len()).is_some();
        if progress.predicted.is_empty() || !is_partial() {
            return false;
        }
        let given = &self.settings.kind;
        let hash = |answer: &Answer| match progress.chosen() {
            Some(chosen) => Some(answer_hash(&chosen.read(answer, given)?, &chosen.kind)),
            None => Some(answer_hash(answer, given)),
        };
        let answers: HashMap<&Word, &Answer> = facts.iter().map(|(word, answer)| (word, answer)).collect();
        let beside_prediction =
            |place: usize| Some((*answers.get(&progress.words()[place])?, *progress.predicted.get(place)?));
        let mut compared = self.unanswered().filter_map(beside_prediction).take(answers.len());
        compared.any(|(answer, predicted)| hash(answer).is_some_and(|actual| actual != predicted))
    }
}
