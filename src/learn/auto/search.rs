//! Lets the candidates take turns. One of them has the experiment at a time, and all read the same record.

use std::sync::Arc;

use super::candidates::{candidates, integers, labels};
use super::checksums::ChecksumSurvey;
use super::choice::{Candidate, Choice};
use super::fitting::read_as;
use super::patience::check_patience;
use super::profile::{Profile, strays};
use super::reading::{describe, readings};
use super::record::{Record, Written};
use super::rehearsal::smallest_rival;
use super::survey::{GLANCE, LARGE, SMALL, Survey};
use super::turns::next_turn;
use crate::algebra::semiring::Real;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::explain::Checksum;
use crate::learn::experiment::{Experiment, Snapshot, check_limit};
use crate::learn::observations::Observations;
use crate::learn::problem::Problem;
use crate::learn::question::{Question, Stats};
use crate::model::word::{Word, distinct};
use crate::model::{Model, ModelKind, Spelling};

/// Once a candidate has needed more states than this, a modulus is looked for in a larger survey.
const MANY_STATES: usize = 16;

pub(crate) struct KindSearch {
    /// The answers as text.
    pub observations: Arc<Observations>,
    pub choice: Choice,
    record: Record,
    /// How many of the facts, and of the replies, are in the record.
    facts_seen: usize,
    replies_seen: usize,
    /// How many entries of the record the experiment has been given, and how many of those its kind cannot give.
    told: usize,
    misfits: usize,
}

impl KindSearch {
    /// With the experiment that asks the first survey. It learns labels, which take any answer.
    pub fn new(problem: &Problem) -> Result<(Self, Experiment)> {
        problem.check_algorithm()?;
        let search = Self {
            observations: Observations::new(&problem.kind, problem.options.unreliable).into(),
            choice: Choice::default(),
            record: Record::default(),
            facts_seen: 0,
            replies_seen: 0,
            told: 0,
            misfits: 0,
        };
        Ok((search, Experiment::new(problem.of_kind(&labels().kind))?))
    }

    pub fn step(&mut self, experiment: &mut Experiment, budget: Budget) -> Result<Question> {
        loop {
            self.catch_up(experiment, budget)?;
            let question = match self.choice.current.clone() {
                Some(current) => self.take_turn(&current, experiment, budget)?,
                None => self.choose(experiment, budget)?,
            };
            if let Some(question) = question {
                return Ok(question);
            }
        }
    }

    /// Whether a candidate has its turn, and can give every answer.
    pub fn has_fitting_candidate(&mut self, experiment: &mut Experiment, budget: Budget) -> Result<bool> {
        self.catch_up(experiment, budget)?;
        Ok(self.choice.current.is_some() && self.misfits == 0)
    }

    pub fn resume(&mut self, experiment: &mut Experiment, snapshot: Snapshot, choice: Choice) {
        self.choice = choice;
        let current = self.choice.current.clone();
        if current.is_none_or(|current| self.enter(experiment, &current.kind, snapshot.clone()).is_err()) {
            self.choice.set_aside(0, None);
            _ = self.enter(experiment, &labels().kind, Snapshot::new(Stats::default()).after(&snapshot));
        }
    }

    /// Reads the new answers into the record, and gives them to the experiment in the type of its kind.
    fn catch_up(&mut self, experiment: &mut Experiment, budget: Budget) -> Result<()> {
        let Observations { facts, replies, .. } = &*self.observations;
        for (word, answer) in facts.since(self.facts_seen) {
            budget.tick(self.facts_seen + 1)?;
            self.record.push(&word, Some(Written::of(&answer, &facts.kind)));
            self.facts_seen += 1;
        }
        while self.replies_seen < replies.len() {
            budget.tick(self.replies_seen + 1)?;
            let (word, answer) = replies.get(self.replies_seen);
            self.record.push(&word, answer.map(|answer| Written::of(&answer, &facts.kind)));
            self.replies_seen += 1;
        }
        while self.told < self.record.len() {
            budget.tick(self.told + 1)?;
            let (word, written) = self.record.get(self.told);
            match written.map(|written| read_as(&experiment.problem.kind, written)) {
                Some(None) => self.misfits += 1,
                answer => experiment.observe(&word, answer.flatten()),
            }
            self.told += 1;
        }
        Ok(())
    }

    /// Makes the experiment one of this `kind`, which goes on from `snapshot`. Fails if it cannot support the options.
    fn enter(&mut self, experiment: &mut Experiment, kind: &ModelKind, snapshot: Snapshot) -> Result<()> {
        if !kind.is(&experiment.problem.kind) {
            let next = Experiment::new(experiment.problem.of_kind(kind))?;
            let last = std::mem::replace(experiment, next);
            experiment.events = last.events;
            self.told = 0;
            self.misfits = 0;
        }
        experiment.resume(snapshot);
        Ok(())
    }

    /// One for each way in which numbers can be read out of the answers.
    fn profiles(&self, problem: &Problem) -> Vec<Profile<'_>> {
        let is_unreliable = problem.options.unreliable;
        let strays = strays(self.record.len(), is_unreliable);
        let forms = readings(&self.record, &self.observations.facts.kind.form.shape, strays);
        forms.into_iter().map(|form| Profile::of(&self.record, form, is_unreliable)).collect()
    }

    /// The words that must be answered before a candidate is chosen.
    fn lacking(&self, problem: &Problem) -> Vec<Word> {
        let profiles = self.profiles(problem);
        let mut words = self.survey(&profiles, problem).lacking(&self.record);
        for profile in &profiles {
            if let Some(bits) = profile.checksum_bits() {
                words.extend(ChecksumSurvey::new(problem).words(&|word| profile.integer(word), bits));
            }
        }
        words.retain(|word| !self.record.has(word));
        distinct(words)
    }

    fn survey(&self, profiles: &[Profile], problem: &Problem) -> Survey {
        let is_large = self.choice.trials.iter().any(|trial| trial.allowance >= MANY_STATES);
        let rows = match (profiles.iter().any(|profile| profile.may_wrap() && !profile.form.has_labels), is_large) {
            (false, _) => GLANCE,
            (true, false) => SMALL,
            (true, true) => LARGE,
        };
        Survey::new(rows, problem.alphabet.len(), &problem.options)
    }

    fn candidates(&self, problem: &Problem, budget: Budget) -> Result<Vec<Candidate>> {
        let profiles = self.profiles(problem);
        let mut list = candidates(&profiles, &self.survey(&profiles, problem), problem, budget)?;
        if self.choice.not_linear.is_empty() || problem.options.keep_growing {
            return Ok(list);
        }
        list.retain(|candidate| !self.choice.not_linear.iter().any(|other| other.is(candidate)));
        // A hash is no count and no cost. As a machine it has a state for each value, and each has all the symbols.
        if let Some(profile) = profiles.iter().find(|profile| profile.is_like_a_hash()) {
            let may_be_machine = profile.has_few_values() && !problem.alphabet.is_large();
            list.retain(|Candidate { kind, .. }| {
                kind.modulus().is_some() || (kind.machine().is_some() && may_be_machine)
            });
        }
        Ok(list)
    }

    /// Asks the survey; or, once that is known, gives the next candidate its turn.
    fn choose(&mut self, experiment: &mut Experiment, budget: Budget) -> Result<Option<Question>> {
        if let Some((candidate, allowance)) = self.choice.upcoming.take() {
            self.begin_turn(experiment, candidate, allowance);
            return Ok(None);
        }
        let problem = experiment.problem.clone();
        let lacking = self.lacking(&problem);
        if !lacking.is_empty() {
            let snapshot = Snapshot::new(Stats::default()).after(&experiment.snapshot);
            self.enter(experiment, &labels().kind, snapshot)?;
            self.catch_up(experiment, budget)?;
            experiment.ask_for_facts(lacking)?;
            return experiment.step(budget).map(Some);
        }
        let next = next_turn(self.candidates(&problem, budget)?, &self.choice, &problem);
        let (candidate, allowance) = next.unwrap_or((labels(), usize::MAX));
        self.begin_turn(experiment, candidate, allowance);
        Ok(None)
    }

    fn begin_turn(&mut self, experiment: &mut Experiment, candidate: Candidate, allowance: usize) {
        let paused = self.choice.trial(&candidate).and_then(|trial| trial.paused.clone());
        let snapshot = paused.unwrap_or_else(|| Snapshot::new(Stats::default())).after(&experiment.snapshot);
        let entered = self.enter(experiment, &candidate.kind, snapshot);
        self.choice.current = Some(candidate);
        self.choice.allowance = allowance;
        if entered.is_err() {
            self.choice.set_aside(0, None);
        }
    }

    /// Runs the `current` candidate up to its next question. Gives `None` if its turn has ended, or has been extended.
    fn take_turn(
        &mut self,
        current: &Candidate,
        experiment: &mut Experiment,
        budget: Budget,
    ) -> Result<Option<Question>> {
        if self.misfits > strays(self.record.len(), experiment.problem.options.unreliable) {
            self.choice.set_aside(0, None);
            return Ok(None);
        }
        experiment.problem_mut().allowance = self.choice.allowance;
        check_patience(experiment).map_err(|error| with_trials(error, self.choice.tried()))?;
        match experiment.step(budget) {
            Err(error) if error.code == Code::MaxStates => self.outgrown(current, experiment, error, budget)?,
            Err(error) if error.code == Code::NotLinear => self.dismiss(current, experiment, error, budget)?,
            Err(error) if error.code == Code::Precision => self.choice.set_aside(0, None),
            Ok(Question::Done(_)) if let Some((rival, states)) = self.smaller(current, experiment, budget)? => {
                self.choice.set_aside(experiment.problem.max_states() / 2, Some(experiment.snapshot.clone()));
                self.choice.upcoming = Some((rival, 2 * states));
            }
            other => return other.map(Some),
        }
        Ok(None)
    }

    /// The answers look random to the `current` candidate. If no other is left, the search fails with its `error`.
    fn dismiss(&mut self, current: &Candidate, experiment: &Experiment, error: Error, budget: Budget) -> Result<()> {
        let problem = &experiment.problem;
        if !self.choice.not_linear.iter().any(|other| other.is(current)) {
            self.choice.not_linear.push(current.clone());
        }
        if next_turn(self.candidates(problem, budget)?, &self.choice, problem).is_none() {
            return Err(with_trials(error, &self.choice.not_linear));
        }
        self.choice.set_aside(problem.max_states(), Some(experiment.snapshot.clone()));
        Ok(())
    }

    /// The `current` candidate needs more states than it may use. It goes on if it is next anyway, and gives way if
    /// another is. If none is left, the search fails with its `error`.
    fn outgrown(&mut self, current: &Candidate, experiment: &Experiment, error: Error, budget: Budget) -> Result<()> {
        let problem = &experiment.problem;
        let table = &experiment.snapshot.table;
        if table.limit.is_some() && !current.kind.is_tropical() {
            if let Some(wrapping) = self.wrapping(experiment, budget)? {
                self.choice.set_aside(problem.max_states(), Some(experiment.snapshot.clone()));
                self.choice.upcoming = Some((wrapping, problem.max_states()));
                return Ok(());
            }
            // Every other candidate would meet the same limit.
            if self.choice.allowance < table.states_for_limit() {
                self.choice.allowance = table.states_for_limit();
                return Ok(());
            }
            check_limit(table, problem)?;
        }
        let mut choice = self.choice.clone();
        choice.set_aside(problem.max_states(), Some(experiment.snapshot.clone()));
        match next_turn(self.candidates(problem, budget)?, &choice, problem) {
            Some((next, allowance)) if next.is(current) => self.choice.allowance = allowance,
            Some(_) => self.choice = choice,
            None if problem.max_states() < problem.limit_for(&current.kind) => self.choice.allowance = usize::MAX,
            None => return Err(with_trials(error, choice.tried())),
        }
        Ok(())
    }

    /// A candidate that has not been tried, if the limit that `experiment` has met may be where its integers wrap around.
    fn wrapping(&self, experiment: &Experiment, budget: Budget) -> Result<Option<Candidate>> {
        let Some((limit, hypothesis)) = experiment.snapshot.table.limit.as_ref().zip(experiment.hypothesis()) else {
            return Ok(None);
        };
        let word = limit.word(limit.times);
        let predicted = hypothesis.evaluate(word.clone(), budget)?;
        let profiles = self.profiles(&experiment.problem);
        let candidate = || profiles.first()?.wrapping_on(&word, predicted.as_weight()?);
        Ok(candidate().filter(|candidate| self.choice.trial(candidate).is_none()))
    }

    /// Another candidate that does the same as the result of the `current` one, more simply; and its states.
    fn smaller(
        &mut self,
        current: &Candidate,
        experiment: &Experiment,
        budget: Budget,
    ) -> Result<Option<(Candidate, usize)>> {
        let Some(result) = experiment.hypothesis() else { return Ok(None) };
        let is_plain =
            current.kind.is_simple() && matches!(current.kind.form.spelling, Spelling::Plain | Spelling::Truth);
        if current.kind.inexact().is_some() || self.choice.has_rehearsed {
            return Ok(None);
        }
        // A counter is explained as one, and so is easier to read than any rival. It may only have seemed to wrap around.
        let table = &experiment.snapshot.table;
        if let Some(limit) = &table.limit {
            let is_idle = |modulus: u128| modulus >= limit.times as u128 && table.is_deterministic == Some(true);
            self.choice.has_rehearsed = is_plain && current.kind.modulus().is_some_and(is_idle);
            return Ok(self.choice.has_rehearsed.then(|| (integers(), result.states())));
        }
        if !is_plain || result.alphabet().is_large() {
            let other = in_crc_order(current, result, budget)?;
            self.choice.has_rehearsed = true;
            return Ok(other.map(|candidate| (candidate, result.states())));
        }
        let mut rivals = self.candidates(&experiment.problem, budget)?;
        rivals.retain(|rival| !rival.is(current) && rival.kind.is_simple() && rival.kind.semiring::<Real>().is_none());
        let best = smallest_rival(result, &rivals, &self.record, budget);
        budget.check()?;
        self.choice.has_rehearsed = !rivals.is_empty();
        Ok(best)
    }
}

fn with_trials<'a>(mut error: Error, tried: impl IntoIterator<Item = &'a Candidate>) -> Error {
    let name = |Candidate { kind, .. }: &Candidate| match kind.form.shape.fields() {
        [] => kind.name().to_owned(),
        fields => format!("{} in {} fields", kind.name(), fields.len()),
    };
    error.detail += &format!(" \"auto\" has tried {}.", tried.into_iter().map(name).collect::<Vec<_>>().join(", "));
    error
}

/// Bits are linear in either order of their bytes. This is the `current` candidate in the other order, if its `result`
/// is a CRC in that.
fn in_crc_order(current: &Candidate, result: &Model, budget: Budget) -> Result<Option<Candidate>> {
    let Some(spelling) = current.kind.form.spelling.in_other_order() else { return Ok(None) };
    if !Checksum::of(result, budget)?.is_some_and(|checksum| checksum.is_swapped) {
        return Ok(None);
    }
    let kind = current.kind.clone().spelled(spelling);
    Ok(Some(Candidate { why: format!("the answers are a CRC{}", describe(&kind.form)), kind }))
}
