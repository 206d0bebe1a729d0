//! One step of a session: gives its learner what is new, and runs it to its next question.
//! Where the teacher is a registered automaton, it answers here too.

use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use super::events::{event, question_event};
use super::pool::{Meter, blocking_if_large};
use crate::budget::Budget;
use crate::catalog::{Asking, Dialogue, Document, Fact, Model, Next, Oracle};
use crate::error::{Code, Error, Result};
use crate::io::Reader;
use crate::io::json::{message, to_json, word_json};
use crate::learn::{Basis, Event, Guarantee, Stats};
use crate::limits::Limits;
use crate::model::word::{Alphabet, Word};
use crate::server::session::state::{Change, Heard, Progress, Settings, State, Verdict, fact_bytes};
use crate::server::store::Proposal;

/// How long a registered teacher goes on before its answers are stored.
const LONGEST_STEP: Duration = Duration::from_millis(250);

/// A learner in memory. It is a cache: the facts and the checkpoint give it back.
pub(crate) struct SessionLearner {
    pub dialogue: Dialogue,
    pub teacher: Option<RegisteredTeacher>,
    facts_seen: usize,
    askings_seen: usize,
    /// Of the facts and askings that it has seen.
    bytes: usize,
    limits: Limits,
    /// Of the progress at which it stands.
    generation: Option<u64>,
    epoch: u64,
}

pub(crate) struct RegisteredTeacher {
    target: Model,
    pub oracle: Oracle,
}

/// What a step starts from.
pub(crate) struct StepInput {
    learner: Option<SessionLearner>,
    /// Those that the learner has not seen.
    facts: Vec<Fact>,
    askings: Vec<Asking>,
    pub reference: Option<Arc<[u8]>>,
    pub settings: Arc<Settings>,
    pub progress: Progress,
}

impl StepInput {
    pub fn new(state: &State, learner: Option<SessionLearner>) -> Self {
        let learner = learner.filter(|learner| learner.epoch == state.progress.epoch);
        let Heard { facts, askings, .. } = &state.heard;
        let facts_seen = learner.as_ref().map_or(0, |learner| learner.facts_seen);
        let askings = askings.since(learner.as_ref().map_or(0, |learner| learner.askings_seen));
        Self {
            learner,
            facts: blocking_if_large(facts.len() - facts_seen, || facts.copy_since(facts_seen)),
            askings: blocking_if_large(askings.len(), || askings.to_vec()),
            reference: state.reference.clone(),
            settings: state.settings.clone(),
            progress: state.progress.clone(),
        }
    }

    /// For a `learner` that has just reached `progress`, and has seen every fact.
    pub fn after(learner: Option<SessionLearner>, settings: Arc<Settings>, progress: Progress) -> Self {
        Self { learner, facts: Vec::new(), askings: Vec::new(), reference: None, settings, progress }
    }

    pub fn has_learner(&self) -> bool {
        self.learner.is_some()
    }

    /// A learner that stands where the session does. `target` is needed only if there is none yet.
    pub fn into_learner(self, target: Option<Model>, reader: Reader) -> Result<SessionLearner> {
        let Self { learner, facts, askings, reference, settings, progress } = self;
        let mut learner = match learner {
            Some(learner) => learner,
            None => SessionLearner::new(&settings, &progress, target, reference.as_deref(), reader)?,
        };
        for (step, (word, answer)) in facts.iter().enumerate() {
            reader.budget.tick(step + 1)?;
            learner.dialogue.observe(word, Some(answer))?;
            learner.bytes += fact_bytes(word, answer);
        }
        for (step, Asking { word, answer, .. }) in askings.iter().enumerate() {
            reader.budget.tick(step + 1)?;
            learner.dialogue.observe(word, answer.as_deref())?;
            learner.bytes += fact_bytes(word, answer.as_deref().unwrap_or_default());
        }
        learner.facts_seen += facts.len();
        learner.askings_seen += askings.len();
        if learner.generation != Some(progress.generation) {
            learner.dialogue.restore(&progress.checkpoint);
        }
        learner.dialogue.set_limits(progress.limits.max_states, progress.limits.max_queries);
        for verdict in progress.pending_verdicts() {
            match &verdict.counterexample {
                Some(word) => learner.dialogue.refute(word)?,
                None if verdict.round == progress.round() => learner.dialogue.accept(Guarantee::Teacher),
                None => {}
            }
        }
        Ok(learner)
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
        let mut teacher = None;
        if let Some(target) = target {
            let target = target.recast(&settings.kind, &settings.alphabet, reader.budget)?;
            teacher = Some(RegisteredTeacher { oracle: target.oracle(*reader.limits), target });
        }
        let mut dialogue = settings.dialogue(progress.limits)?;
        if teacher.is_none() && !settings.unreliable {
            dialogue.look_for_other_kinds(&settings.alphabet);
        }
        if let Some(reference) = reference {
            let reference = Model::new(Document::from_bytes(reference)?, reader.budget)?;
            dialogue.set_reference(&reference, reader.budget)?;
        }
        Ok(Self {
            dialogue,
            teacher,
            facts_seen: 0,
            askings_seen: 0,
            bytes: 0,
            limits: *reader.limits,
            generation: None,
            epoch: progress.epoch,
        })
    }

    /// Runs on from `progress`. A limit is an outcome; being cancelled or crowded out is an error.
    pub fn step(&mut self, progress: Progress, settings: &Settings, meter: &Meter) -> Result<Change> {
        let mut change = Change::default();
        let next = match self.converse(&mut change, settings, meter) {
            Ok(next) => next,
            Err(error) if is_interruption(&error) => return Err(error),
            Err(reason) => Next::Stopped(self.dialogue.with_other_kinds(reason)),
        };
        self.collect_events(&mut change, settings)?;
        change.events.extend(question_event(&next, self.dialogue.stats()));
        self.facts_seen += change.entry.facts.len();
        self.generation = Some(progress.generation + 1);
        change.progress = Some(Progress {
            checkpoint: self.dialogue.checkpoint(),
            tickets: progress.tickets + next.words().len() as u64,
            next,
            facts_seen: self.facts_seen + self.askings_seen,
            verdicts_seen: progress.verdicts.len(),
            seconds: progress.seconds + meter.spent().as_secs_f64(),
            ..progress
        });
        Ok(change)
    }

    /// Runs until there is a question that no registered teacher answers, or it is time to store.
    fn converse(&mut self, change: &mut Change, settings: &Settings, meter: &Meter) -> Result<Next> {
        let check = || meter.check();
        let budget = Budget::new(&check);
        let mut last_verdict = None;
        loop {
            let next = self.dialogue.step(budget)?;
            self.collect_events(change, settings)?;
            self.check_room(next.words(), &settings.alphabet)?;
            if next == Next::Working {
                continue;
            }
            let Some(teacher) = &mut self.teacher else { return Ok(next) };
            match next {
                Next::Membership(words) => {
                    self.bytes += teacher.answer(&mut self.dialogue, words, change, budget)?;
                    if meter.spent() > LONGEST_STEP {
                        return Ok(Next::Working);
                    }
                }
                Next::Equivalence => {
                    let verdict = Some(teacher.judge(&mut self.dialogue, budget)?);
                    if verdict == last_verdict {
                        return Err(Code::Precision
                            .because("rounding decides whether the hypothesis is right; loosen the tolerance"));
                    }
                    last_verdict = verdict;
                }
                over => return Ok(over),
            }
        }
    }

    /// Fails if the session cannot keep `words` too, or one of them could not be shown.
    fn check_room(&self, words: &[Word], alphabet: &Alphabet) -> Result<()> {
        let Some(longest) = words.iter().map(|word| alphabet.spelled_bytes(word)).max() else { return Ok(()) };
        self.limits.reply("a word of the next question", longest)?;
        let new: usize = words.iter().map(|word| fact_bytes(word, "")).sum();
        self.limits.facts_memory().check("keeping the session's facts", self.bytes + new)
    }

    /// Moves what the learner has done into `change`.
    fn collect_events(&mut self, change: &mut Change, settings: &Settings) -> Result<()> {
        let Settings { kind, alphabet, .. } = settings;
        for (happened, stats) in self.dialogue.take_events() {
            let (name, details) = match happened {
                Event::Prefix(word) => ("prefix", json!({"word": word_json(alphabet, &word)})),
                Event::Suffix(word) => ("suffix", json!({"word": word_json(alphabet, &word)})),
                Event::Counterexample { word, answer, predicted } => {
                    ("counterexample", message::counterexample(kind, alphabet, &word, &answer, &predicted))
                }
                Event::Hypothesis { hypothesis, basis } => {
                    change.proposals.push(proposal(&hypothesis, &basis, stats)?);
                    ("hypothesis", json!({}))
                }
                Event::Polished { hypothesis, basis } => {
                    change.proposals.retain(|earlier| earlier.round != stats.equivalence_queries as i64);
                    change.proposals.push(proposal(&hypothesis, &basis, stats)?);
                    continue;
                }
            };
            change.events.push(event(name, stats, details));
        }
        Ok(())
    }
}

impl RegisteredTeacher {
    /// Gives the bytes of the new facts.
    fn answer(
        &mut self,
        dialogue: &mut Dialogue,
        words: Vec<Word>,
        change: &mut Change,
        budget: Budget,
    ) -> Result<usize> {
        let answers = (self.oracle)(&words, budget).map_err(|error| dialogue.with_advice(error))?;
        let mut bytes = 0;
        for (word, answer) in words.iter().zip(&answers) {
            bytes += fact_bytes(word, answer);
            dialogue.observe(word, Some(answer))?;
        }
        change.events.push(event("membership", dialogue.stats(), json!({"count": words.len()})));
        change.entry.facts.extend(words.into_iter().zip(answers));
        Ok(bytes)
    }

    /// Answers the open equivalence question, and gives what it said.
    fn judge(&self, dialogue: &mut Dialogue, budget: Budget) -> Result<Verdict> {
        let hypothesis = dialogue.hypothesis().ok_or_else(|| Code::Internal.because("a question has no hypothesis"))?;
        let counterexample = hypothesis.mistake(&self.target, budget).map_err(|error| dialogue.with_advice(error))?;
        match &counterexample {
            Some(word) => dialogue.refute(word)?,
            None => dialogue.accept(self.target.guarantee()),
        }
        Ok(Verdict { round: dialogue.stats().equivalence_queries, counterexample })
    }
}

/// The round has been counted, so its hypothesis is stored even if the time is up.
fn proposal(hypothesis: &Model, basis: &Basis, stats: Stats) -> Result<Proposal> {
    let body = hypothesis.document(Budget::unlimited())?.to_bytes();
    Ok(Proposal { round: stats.equivalence_queries as i64, basis: to_json(basis), body })
}

/// Whether `error` says nothing about the session, so that the step is simply done again.
pub(super) fn is_interruption(error: &Error) -> bool {
    matches!(error.code, Code::Cancelled | Code::Unavailable)
}
