//! What a list shows of a session.

use serde::{Deserialize, Serialize};

use super::shown::{describe_accuracy, describe_evidence, describe_noise};
use crate::error::Error;
use crate::io::Warning;
use crate::learn::{Accuracy, Candidate, Effort, Evidence, NoiseReport, Stats, VaryingTransition};
use crate::model::Guarantee;
use crate::model::word::{Alphabet, Word};
use crate::server::wire::{ChosenView, FindingsView, FitFindings, NoiseView, SessionLimits, Stage, WordFindings};

/// What a session shows beside its settings. It is stored.
#[derive(Serialize, Deserialize)]
pub(crate) struct Summary {
    pub guarantee: Option<Guarantee>,
    pub reason: Option<Error>,
    pub stats: Stats,
    /// `None` if it was stored by 0.1.0, which did not count `stats.symbols` either.
    #[serde(default)]
    pub evidence: Option<Evidence>,
    #[serde(default)]
    pub warnings: Vec<Warning>,
    /// The words that some states exist for alone, and that have been asked only once.
    #[serde(default)]
    pub lone: Vec<Word>,
    #[serde(default)]
    pub noise: Option<NoiseReport>,
    #[serde(default)]
    pub accuracy: Option<Accuracy>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub varying: Vec<VaryingTransition>,
    /// What `auto` is learning.
    #[serde(default)]
    pub chosen: Option<Candidate>,
    /// `None` once the session is over.
    #[serde(default)]
    pub stage: Option<Stage>,
    #[serde(default)]
    pub tests_left: Option<u64>,
    /// Of a fit: how many have been tried, and how many there are.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub layouts: Option<(usize, usize)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fit: Option<FitFindings>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fit_of_words: Option<WordFindings>,
    pub limits: SessionLimits,
    pub seconds: f64,
}

impl Summary {
    pub fn findings(&self, alphabet: &Alphabet) -> FindingsView {
        let mut warnings = self.warnings.clone();
        if self.guarantee.is_some() && self.evidence.is_some_and(|evidence| evidence.effort == Some(Effort::Quick)) {
            warnings.push(Warning::quick());
        }
        if !self.lone.is_empty() {
            warnings.push(Warning::lone_words(&self.lone, alphabet));
        }
        if !self.varying.is_empty() {
            warnings.push(Warning::varying_outputs(&self.varying, alphabet));
        }
        let noise = self.noise.as_ref().map(|noise| NoiseView {
            answers: noise.answers,
            error_rate: noise.error_rate(),
            disputed: noise.disputed,
            disputed_words: noise.disputed_words.iter().map(|word| alphabet.owned_names(word)).collect(),
        });
        let shown = self.evidence.filter(|_| self.guarantee.is_some()).map(|evidence| {
            let noise = self.noise.as_ref().map(describe_noise);
            let sentences = [Some(describe_evidence(evidence)), self.accuracy.map(describe_accuracy), noise];
            sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
        });
        let shown = shown.or_else(|| Some(self.fit.as_ref()?.shown()));
        let shown = shown.or_else(|| Some(self.fit_of_words.as_ref()?.shown.clone()));
        warnings.extend(self.fit_of_words.iter().flat_map(|findings| findings.warnings.clone()));
        let chosen = self.chosen.as_ref().map(|Candidate { kind, why }| ChosenView {
            name: kind.name().into(),
            why: why.clone(),
            spelling: Some(kind.form.spelling),
        });
        let held_out = self.fit_of_words.as_ref().map(|findings| findings.held_out);
        FindingsView { chosen, evidence: self.evidence, shown, warnings, noise, accuracy: self.accuracy, held_out }
    }
}
