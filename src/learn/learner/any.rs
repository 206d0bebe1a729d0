//! Learns a model of any kind.

use std::sync::Arc;

use super::checkpoint::Checkpoint;
use super::reference::follow_reference;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::learn::active::{ActiveLearner, CustomLearner};
use crate::learn::auto::{KindSearch, suggest_kind};
use crate::learn::evidence::Evidence;
use crate::learn::experiment::Experiment;
use crate::learn::observations::Observations;
use crate::learn::options::Options;
use crate::learn::problem::Problem;
use crate::learn::question::{Question, Stats};
use crate::learn::testing::{TestSource, TourStyle};
use crate::model::word::{Alphabet, Symbol};
use crate::model::{Answer, Guarantee, Model, ModelKind};

/// A learner whose kind of model is chosen at run time, or by `auto` from the answers. The server drives this one.
///
/// ```
/// use wfalearn::{Alphabet, Answer, ModelKind, ModelLearner, Options};
///
/// let checksum = |word: &[&str]| word.concat().bytes().fold(0u8, |sum, byte| sum.wrapping_mul(7).wrapping_add(byte));
/// let mut learner = ModelLearner::new(ModelKind::auto(), Alphabet::new(["a", "b"])?, Options::testing())?;
/// let model = learner.run(|word| Answer::text(checksum(word)))?;
///
/// assert_eq!((model.kind().name(), model.states()), ("mod:256", 2));
/// # Ok::<(), wfalearn::Error>(())
/// ```
pub struct ModelLearner {
    /// With `auto`, that of the current candidate.
    pub(crate) experiment: Experiment,
    auto: Option<KindSearch>,
    /// Whether, at a limit, it looks for another kind of model that fits the facts.
    pub(crate) suggests_kinds: bool,
}

impl ModelLearner {
    /// Fails if the kind of model cannot support the options.
    pub fn new(kind: ModelKind, alphabet: Alphabet, options: Options) -> Result<Self> {
        let problem = Problem::new(kind, alphabet, options);
        problem.check_outliers()?;
        if problem.kind.is_auto() {
            let (search, experiment) = KindSearch::new(&problem)?;
            return Ok(Self { experiment, auto: Some(search), suggests_kinds: false });
        }
        let has_plain_answers =
            problem.kind.is_simple() && !problem.kind.is_mealy() && problem.kind.written().tables.is_none();
        let suggests_kinds = has_plain_answers && !problem.options.unreliable && !problem.options.outliers;
        Ok(Self { experiment: Experiment::new(problem)?, auto: None, suggests_kinds })
    }

    /// With a `learner` of your own in place of the built-in one. It learns one kind, so `kind` cannot be `auto`.
    pub fn with_learner(
        learner: impl ActiveLearner + 'static,
        kind: ModelKind,
        alphabet: Alphabet,
        options: Options,
    ) -> Result<Self> {
        if kind.is_auto() {
            return Err(Code::Unsupported.because("a learner of your own needs a kind of model that is named"));
        }
        if options.outliers {
            return Err(Code::Unsupported.because("outliers need the built-in learner"));
        }
        let mut new = Self::new(kind, alphabet, options)?;
        new.experiment.learner = Box::new(CustomLearner::new(Box::new(learner)));
        Ok(new)
    }

    /// Lets a model that is thought to be close, such as the last version, steer the questions.
    /// Nothing in it is taken as fact. Its symbols are matched by name. The paper's algorithm does without it.
    pub fn set_reference(&mut self, reference: &Model, budget: Budget) -> Result<()> {
        if self.auto.is_some() {
            return Err(Code::Unsupported.because("a reference needs a semiring that is named"));
        }
        if !reference.kind.has_answers_like(&self.experiment.problem.kind) {
            return Err(Code::InvalidRequest.because("the reference is another kind of machine"));
        }
        follow_reference(&mut self.experiment, reference, budget)
    }

    /// Gives `source` a share of the tests of each hypothesis from the next on.
    pub fn add_test_source(&mut self, source: impl TestSource + 'static) {
        self.experiment.problem_mut().sources.added.0.push(Arc::new(source));
    }

    /// For `benches/tours.rs`. It is no part of the library's promise.
    #[doc(hidden)]
    pub fn set_tour_styles(&mut self, styles: [TourStyle; 2]) {
        self.experiment.problem_mut().sources.tours = styles;
    }

    /// Has `black_box` answer every question, and gives the result. The options must not leave equivalence to the teacher.
    pub fn run(&mut self, mut black_box: impl FnMut(&[&str]) -> Answer) -> Result<Model> {
        let alphabet = self.experiment.problem.alphabet.clone();
        loop {
            match (self.step(Budget::unlimited())?, self.hypothesis()) {
                (Question::Membership(words), _) => {
                    for word in &words {
                        self.observe(word, black_box(&alphabet.spell(word)))?;
                    }
                }
                (Question::Done(_), Some(result)) => return Ok(result.clone()),
                _ => {
                    let detail = "a black box cannot answer an equivalence question; begin with Options::testing()";
                    return Err(Code::InvalidRequest.because(detail));
                }
            }
        }
    }

    /// Computes until there is a question. After a limit or a spent budget, it can be called again.
    /// If answers may be wrong, the last question must have been answered in full. Otherwise a part will do: if that
    /// refutes the hypothesis, the rest is withdrawn.
    pub fn step(&mut self, budget: Budget) -> Result<Question> {
        if let Some(search) = &mut self.auto {
            return search.step(&mut self.experiment, budget);
        }
        self.experiment.step(budget).map_err(|mut error| {
            if self.suggests_kinds
                && error.code.is_run_limit()
                && let Some(advice) = suggest_kind(&self.experiment)
            {
                error.detail = format!("{} {advice}", error.detail);
            }
            error
        })
    }

    /// Records an answer, asked for or not. [Text](Answer::text) is read as a weight where the kind is a semiring.
    /// Unless answers [may be wrong](Options::unreliable), one that contradicts an earlier one is refused.
    pub fn observe(&mut self, word: &[Symbol], answer: Answer) -> Result<()> {
        let alphabet = self.experiment.problem.alphabet.clone();
        let observations = Arc::make_mut(self.observations());
        let answer = observations.facts.kind.admit(answer, word, &alphabet)?;
        if observations.beliefs.is_none() {
            observations.facts.check(word, &answer, &alphabet, "")?;
            if observations.facts.is_known(word) {
                return Ok(());
            }
        }
        observations.observe(word, Some(answer));
        Ok(())
    }

    /// Records that the black box cannot answer `word`. The learner does without it, or fails with
    /// [`Code::Unanswerable`].
    pub fn observe_no_answer(&mut self, word: &[Symbol]) -> Result<()> {
        self.experiment.problem.alphabet.check(word)?;
        Arc::make_mut(self.observations()).observe(word, None);
        Ok(())
    }

    /// Says that the hypothesis in question is right.
    pub fn accept(&mut self) {
        self.experiment.accept(Guarantee::Teacher);
    }

    /// Says that the hypothesis is wrong on `word`, also after it was accepted.
    /// If it turns out to be right there, nothing changes.
    pub fn refute(&mut self, word: &[Symbol]) -> Result<()> {
        self.experiment.refute(word)
    }

    /// The hypothesis in question, or the result.
    pub fn hypothesis(&self) -> Option<&Model> {
        self.experiment.hypothesis()
    }

    /// Some model from a learner that is in the middle of making a hypothesis, where that is cheap. It asks nothing.
    pub fn draft(&mut self, budget: Budget) -> Result<Option<Model>> {
        if let Some(search) = &mut self.auto
            && !search.has_fitting_candidate(&mut self.experiment, budget)?
        {
            return Ok(None);
        }
        self.experiment.draft(budget)
    }

    /// What has been asked so far.
    pub fn stats(&self) -> Stats {
        self.experiment.snapshot.stats
    }

    /// The words that the latest hypothesis has been seen to be right on.
    pub fn evidence(&self) -> Evidence {
        self.experiment.snapshot.findings.unwrap_or_default().evidence
    }

    /// Its state as text, without the facts, the reference and the sources of test words.
    pub fn save(&self) -> String {
        serde_json::to_string(&self.checkpoint()).expect("a checkpoint is plain data")
    }

    /// Goes on from what [`save`](Self::save) wrote. The same answers must be observed again.
    ///
    /// This learner may have other limits, another equivalence mode, and more symbols or examples after
    /// the old ones. Then a run that was done goes on, and asks nothing that is known.
    pub fn restore(&mut self, saved: &str) -> Result<()> {
        let unreadable = |error| Code::Malformed.because(format!("not a saved learner: {error}"));
        let checkpoint: Checkpoint = serde_json::from_str(saved).map_err(unreadable)?;
        checkpoint.snapshot.check_format()?;
        self.resume(checkpoint);
        Ok(())
    }

    /// What the teacher has said. A session puts its own here for the time of a step.
    pub(crate) fn observations(&mut self) -> &mut Arc<Observations> {
        match &mut self.auto {
            Some(search) => &mut search.observations,
            None => &mut self.experiment.observations,
        }
    }

    /// Takes the limits of `options`.
    #[cfg(feature = "server")]
    pub(crate) fn set_limits(&mut self, options: &Options) {
        let own = &mut self.experiment.problem_mut().options;
        own.max_states = options.max_states;
        own.max_queries = options.max_queries;
        own.keep_growing = options.keep_growing;
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        let choice = self.auto.as_ref().map(|search| search.choice.clone());
        Checkpoint { snapshot: self.experiment.snapshot.clone(), choice }
    }

    pub(crate) fn resume(&mut self, Checkpoint { snapshot, choice }: Checkpoint) {
        match &mut self.auto {
            Some(search) => search.resume(&mut self.experiment, snapshot, choice.unwrap_or_default()),
            None => self.experiment.resume(snapshot),
        }
    }
}
