//! Runs the built-in active learner with answers that cost nothing.

use super::fitting::PassiveLearner;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::learn::experiment::Experiment;
use crate::learn::options::Options;
use crate::learn::problem::Problem;
use crate::model::word::Word;
use crate::model::{Facts, Model, Teacher};

/// Fits a sample that holds every word which the built-in learner asks, such as all the words up to some length.
/// The model has the fewest states where the kind allows that. For any other sample it fails with
/// [`Code::Unanswerable`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Replay;

impl PassiveLearner for Replay {
    fn fit(&mut self, sample: &Sample, budget: Budget, report: &mut dyn FnMut(Model)) -> Result<()> {
        if sample.kind().is_auto() {
            return Err(Code::Unsupported.because("a replay needs a kind of model that is named"));
        }
        let mut facts = Facts::new(sample.kind());
        for (word, answer) in sample.facts() {
            facts.check(&word, &answer, sample.alphabet(), "")?;
            facts.insert(&word, answer);
        }
        let missing = |word: &Word| {
            Code::Unanswerable.because(format!("the sample lacks the word {}", sample.alphabet().show(word)))
        };
        let mut teacher =
            |words: &[Word], _: Budget| words.iter().map(|word| facts.get(word).ok_or_else(|| missing(word))).collect();
        let words = (0..facts.len()).map(|id| facts.word(id)).collect();
        let problem = Problem::new(sample.kind().clone(), sample.alphabet().clone(), Options::default());
        report(first_fit(problem, words, &mut teacher, budget)?);
        Ok(())
    }
}

/// The first hypothesis that is right on all of `words`, and on whatever else `teacher` has been asked.
pub(crate) fn first_fit(problem: Problem, words: Vec<Word>, teacher: Teacher, budget: Budget) -> Result<Model> {
    let mut experiment = Experiment::new(problem)?;
    experiment.teach(words, teacher, budget)?;
    experiment.hypothesis().cloned().ok_or_else(|| Code::NoHypothesis.because("learning ended without a result"))
}
