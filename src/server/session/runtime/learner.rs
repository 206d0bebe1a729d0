//! One step of a session: gives its learner what is new, and runs it to its next question.

use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use super::events::{StepLog, event, question_event};
use super::pool::Meter;
use super::teacher::RegisteredTeacher;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::io::Reader;
use crate::learn::{Checkpoint, ModelLearner, Observations, Question, word_bytes};
use crate::limits::Limits;
use crate::model::Model;
use crate::model::word::{Alphabet, Word, greatest_length};
use crate::server::session::state::{Change, Next, Progress, Settings, State, answer_hash, model_from_bytes};

/// How long a registered teacher goes on before its answers are stored.
const LONGEST_STEP: Duration = Duration::from_millis(120);

/// A learner in memory. It is a cache: the facts and the checkpoint give it back.
pub(crate) struct SessionLearner {
    pub learner: ModelLearner,
    pub teacher: Option<RegisteredTeacher>,
    limits: Limits,
    /// Of the progress at which it stands.
    generation: Option<u64>,
    epoch: u64,
}

/// What a step starts from.
pub(crate) struct StepInput {
    learner: Option<SessionLearner>,
    /// `None` if the learner has its own.
    observations: Option<Arc<Observations>>,
    pub reference: Option<Arc<[u8]>>,
    /// Of a fit, as it is stored.
    pub sample: Option<Arc<[u8]>>,
    pub settings: Arc<Settings>,
    pub progress: Progress,
}

impl StepInput {
    /// `state` must have its facts, unless it has lent them to this `learner`.
    pub fn new(state: &State, learner: Option<SessionLearner>) -> Self {
        let has_own_facts = learner.as_ref().is_some_and(|learner| learner.teacher.is_some());
        Self {
            learner,
            observations: (!has_own_facts).then(|| state.observations.clone()),
            reference: state.reference.clone(),
            sample: state.sample.clone(),
            settings: state.settings.clone(),
            progress: state.progress.clone(),
        }
    }

    /// For the `learner` of a registered teacher, which has just reached `progress`.
    pub fn after(learner: Option<SessionLearner>, settings: Arc<Settings>, progress: Progress) -> Self {
        Self { learner, observations: None, reference: None, sample: None, settings, progress }
    }

    pub fn has_learner(&self) -> bool {
        self.learner.is_some()
    }

    /// A learner that stands where the session does. `target` is needed only if there is none yet.
    pub fn into_learner(self, target: Option<Model>, reader: Reader) -> Result<SessionLearner> {
        let Self { learner, observations, reference, settings, progress, .. } = self;
        let mut session = match learner {
            Some(learner) => learner,
            None => SessionLearner::new(&settings, &progress, target, reference.as_deref(), reader)?,
        };
        let learner = &mut session.learner;
        if let Some(observations) = observations {
            *learner.observations() = observations;
        }
        learner.set_limits(&settings.options(progress.limits));
        if session.generation != Some(progress.generation) {
            learner.resume(Checkpoint::clone(&progress.checkpoint));
            session.generation = Some(progress.generation);
        }
        for verdict in progress.pending_verdicts() {
            match &verdict.counterexample {
                Some(word) => learner.refute(word)?,
                None if verdict.round == progress.round() => learner.accept(),
                None => {}
            }
        }
        Ok(session)
    }
}

impl SessionLearner {
    fn new(
        settings: &Settings,
        progress: &Progress,
        target: Option<Model>,
        reference: Option<&[u8]>,
        reader: Reader,
    ) -> Result<Self> {
        let Settings { kind, alphabet, .. } = settings;
        let mut learner = ModelLearner::new(kind.clone(), alphabet.clone(), settings.options(progress.limits))?;
        learner.experiment.events.is_on = true;
        learner.suggests_kinds &= target.is_none();
        learner.experiment.problem_mut().has_exact_teacher = target.is_some() && kind.promises().exact_equivalence;
        if let Some(reference) = reference {
            learner.set_reference(&model_from_bytes(reference, reader.budget)?, reader.budget)?;
        }
        let target = target.map(|target| target.recast(kind, alphabet, reader.budget)).transpose()?;
        let teacher = target.map(|target| RegisteredTeacher::new(target, *reader.limits));
        Ok(Self { learner, teacher, limits: *reader.limits, generation: None, epoch: progress.epoch })
    }

    /// Whether it can go on from `progress`.
    pub fn fits(&self, progress: &Progress) -> bool {
        // Another server may have stored facts that a learner with its own copy lacks.
        let has_every_fact = self.teacher.is_none() || self.generation == Some(progress.generation);
        self.epoch == progress.epoch && has_every_fact
    }

    /// Runs on from `progress`. A limit is an outcome; being cancelled or crowded out is an error.
    /// It gives itself back unless the session is over.
    pub fn step(mut self, progress: Progress, settings: &Settings, meter: &Meter) -> Result<(Change, Option<Self>)> {
        let mut log = StepLog::default();
        let outcome = self.run(&mut log, settings, meter).and_then(|next| Ok((next, self.predicted(meter)?)));
        let (next, predicted) = match outcome {
            Ok(outcome) => outcome,
            Err(error) if is_interruption(&error) => return Err(error),
            Err(reason) => (Next::Stopped(reason), Vec::new()),
        };
        let is_over = matches!(next, Next::Done(_) | Next::Stopped(_));
        log.collect(&mut self.learner, settings);
        log.events.extend(question_event(&next, self.learner.stats()));
        self.generation = Some(progress.generation + 1);
        let reached = Progress {
            checkpoint: self.learner.checkpoint().into(),
            tickets: progress.tickets + next.words().len() as u64,
            next,
            predicted,
            facts_seen: self.learner.observations().len(),
            verdicts_seen: progress.verdicts.len(),
            seconds: progress.seconds + meter.spent().as_secs_f64(),
            ..progress
        };
        if self.teacher.is_none() {
            // The session must be their only owner, or else it copies them to add the next answer.
            *self.learner.observations() = Observations::new(&settings.kind, false).into();
        }
        // Its memory is free before a large result is written out.
        let learner = (!is_over).then_some(self);
        Ok((log.into_change(reached), learner))
    }

    /// Runs until there is a question that no registered teacher answers, or it is time to store.
    fn run(&mut self, log: &mut StepLog, settings: &Settings, meter: &Meter) -> Result<Next> {
        let check = || meter.check();
        let budget = Budget::new(&check);
        let Some(teacher) = &mut self.teacher else {
            let next = Next::from(self.learner.step(budget)?);
            check_room(next.words(), self.learner.observations(), &settings.alphabet, &self.limits)?;
            return Ok(next);
        };
        loop {
            let question = self.learner.experiment.step_in_place(budget)?;
            log.collect(&mut self.learner, settings);
            match question {
                None => {
                    let experiment = &mut self.learner.experiment;
                    let words = &experiment.snapshot.open;
                    check_room(words, &experiment.observations, &settings.alphabet, &self.limits)?;
                    let count = words.len();
                    teacher.answer(experiment, &mut log.facts, budget)?;
                    log.events.push(event("membership", self.learner.stats(), json!({"count": count})));
                    if meter.spent() > LONGEST_STEP {
                        return Ok(Next::Working);
                    }
                }
                Some(Question::Equivalence) => teacher.judge(&mut self.learner, budget)?,
                Some(other) => return Ok(other.into()),
            }
        }
    }

    /// For [`Progress::predicted`].
    fn predicted(&mut self, meter: &Meter) -> Result<Vec<u32>> {
        if self.teacher.is_some() {
            return Ok(Vec::new());
        }
        let check = || meter.check();
        let experiment = &mut self.learner.experiment;
        let predictions = experiment.predictions(Budget::new(&check))?;
        let hash = |answer| meter.check().map(|()| answer_hash(answer, &experiment.problem.kind));
        predictions.iter().map(hash).collect()
    }
}

/// Fails if a session cannot keep `words` beside its `observations`, or one of them could not be shown.
fn check_room(words: &[Word], observations: &Observations, alphabet: &Alphabet, limits: &Limits) -> Result<()> {
    if words.is_empty() {
        return Ok(());
    }
    let check = |bytes: usize| limits.reply("a word of the next question", bytes);
    if check(alphabet.most_spelled_bytes(greatest_length(words))).is_err() {
        words.iter().try_for_each(|word| check(alphabet.spelled_bytes(word)))?;
    }
    let new: usize = words.iter().map(|word| word_bytes(word)).sum();
    limits.facts_memory().check("keeping the session's facts", observations.bytes + new)
}

/// Whether `error` says nothing about the session, so that the step is simply done again.
pub(super) fn is_interruption(error: &Error) -> bool {
    matches!(error.code, Code::Cancelled | Code::Unavailable)
}
