//! Runs a passive learner, and holds its model against the sample.

use super::sample::Sample;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::model::word::Word;
use crate::model::{Answer, Model};

/// A way of learning from a sample alone.
pub trait PassiveLearner {
    /// Calls `report` with each model that is better than the last. Long loops should check `budget`, and pass its
    /// error on.
    fn fit(&mut self, sample: &Sample, budget: Budget, report: &mut dyn FnMut(Model)) -> Result<()>;
}

/// The best model that a passive learner has found.
#[non_exhaustive]
pub struct Fitted {
    /// It has the kind and the alphabet of the sample.
    pub model: Model,
    /// How many answers of the sample it does not give.
    pub mistakes: usize,
    /// Why the learner ended early, if it did: its budget was spent, for one.
    pub stopped: Option<Error>,
}

/// Fails only if `learner` has reported no model that reads the sample.
pub fn fit(learner: &mut dyn PassiveLearner, sample: &Sample, budget: Budget) -> Result<Fitted> {
    let mut best = None;
    let stopped = learner.fit(sample, budget, &mut |model| best = Some(model)).err();
    let Some(model) = best else {
        return Err(stopped.unwrap_or_else(|| Code::NoHypothesis.because("the learner has reported no model")));
    };
    if !model.kind.has_weights_of(sample.kind()) || model.alphabet() != sample.alphabet() {
        let detail = format!("the model must be of the kind {}, and over the sample's alphabet", sample.kind().name());
        return Err(Code::InvalidRequest.because(detail));
    }
    let (words, answers): (Vec<Word>, Vec<Answer>) = sample.facts().unzip();
    let predictions = model.oracle()(&words, Budget::unlimited())?;
    let mistakes = (0..words.len()).filter(|&i| !model.agrees(&words[i], &predictions[i], &answers[i])).count();
    Ok(Fitted { model, mistakes, stopped })
}
