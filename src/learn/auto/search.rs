//! Lets the candidates take turns. One of them has the experiment at a time, and all read the same record.

use std::sync::Arc;

use super::candidates::{Profile, labels, read_as, strays};
use super::choice::{Candidate, Choice};
use super::record::{Record, Written};
use super::rehearsal::smallest_rival;
use super::survey::{GLANCE, LARGE, SMALL, Survey};
use super::turns::next_turn;
use crate::algebra::semiring::Real;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::learn::experiment::{Experiment, Snapshot};
use crate::learn::observations::Observations;
use crate::learn::problem::Problem;
use crate::learn::question::{Question, Stats};
use crate::model::{ModelKind, Spelling};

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
        let running = &experiment.problem.kind;
        if kind.written() != running.written() || kind.spelling != running.spelling {
            let next = Experiment::new(experiment.problem.of_kind(kind))?;
            let last = std::mem::replace(experiment, next);
            experiment.events = last.events;
            self.told = 0;
            self.misfits = 0;
        }
        experiment.resume(snapshot);
        Ok(())
    }

    fn survey(&self, profile: &Profile, problem: &Problem) -> Survey {
        let is_large = self.choice.trials.iter().any(|trial| trial.allowance >= MANY_STATES);
        let rows = match (profile.may_wrap(), is_large) {
            (false, _) => GLANCE,
            (true, false) => SMALL,
            (true, true) => LARGE,
        };
        Survey::new(rows, problem.alphabet.len(), &problem.options)
    }

    fn candidates(&self, problem: &Problem, budget: Budget) -> Result<Vec<Candidate>> {
        let profile = Profile::of(&self.record, problem.options.unreliable);
        profile.candidates(&self.survey(&profile, problem), budget)
    }

    /// Asks the survey; or, once that is known, gives the next candidate its turn.
    fn choose(&mut self, experiment: &mut Experiment, budget: Budget) -> Result<Option<Question>> {
        if let Some((candidate, allowance)) = self.choice.upcoming.take() {
            self.begin_turn(experiment, candidate, allowance);
            return Ok(None);
        }
        let problem = experiment.problem.clone();
        let profile = Profile::of(&self.record, problem.options.unreliable);
        let survey = self.survey(&profile, &problem);
        let lacking = survey.lacking(&self.record);
        if !lacking.is_empty() {
            let snapshot = Snapshot::new(Stats::default()).after(&experiment.snapshot);
            self.enter(experiment, &labels().kind, snapshot)?;
            self.catch_up(experiment, budget)?;
            experiment.ask_for_facts(lacking)?;
            return experiment.step(budget).map(Some);
        }
        let next = next_turn(profile.candidates(&survey, budget)?, &self.choice, &problem);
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
        match experiment.step(budget) {
            Err(error) if error.code == Code::MaxStates => self.outgrown(current, experiment, error, budget)?,
            Err(error) if error.code == Code::Precision => self.choice.set_aside(0, None),
            Ok(Question::Done(_)) if let Some((rival, states)) = self.smaller(current, experiment, budget)? => {
                self.choice.set_aside(experiment.problem.max_states() / 2, Some(experiment.snapshot.clone()));
                self.choice.upcoming = Some((rival, 2 * states));
            }
            other => return other.map(Some),
        }
        Ok(None)
    }

    /// The `current` candidate needs more states than it may use. It goes on if it is next anyway, and gives way if
    /// another is. If none is left, the search fails with its `error`.
    fn outgrown(
        &mut self,
        current: &Candidate,
        experiment: &Experiment,
        mut error: Error,
        budget: Budget,
    ) -> Result<()> {
        let problem = &experiment.problem;
        let mut choice = self.choice.clone();
        choice.set_aside(problem.max_states(), Some(experiment.snapshot.clone()));
        match next_turn(self.candidates(problem, budget)?, &choice, problem) {
            Some((next, allowance)) if next.is(current) => self.choice.allowance = allowance,
            Some(_) => self.choice = choice,
            None if problem.max_states() < problem.limit_for(&current.kind) => self.choice.allowance = usize::MAX,
            None => {
                let tried: Vec<&str> = choice.trials.iter().map(|trial| trial.candidate.kind.name()).collect();
                error.detail += &format!(" \"auto\" has tried {}.", tried.join(", "));
                return Err(error);
            }
        }
        Ok(())
    }

    /// Another candidate that does the same as the result of the `current` one, with fewer states.
    fn smaller(
        &mut self,
        current: &Candidate,
        experiment: &Experiment,
        budget: Budget,
    ) -> Result<Option<(Candidate, usize)>> {
        let Some(result) = experiment.hypothesis() else { return Ok(None) };
        if current.kind.inexact().is_some() || current.kind.spelling == Spelling::Signed || self.choice.has_rehearsed {
            return Ok(None);
        }
        let mut rivals = self.candidates(&experiment.problem, budget)?;
        rivals.retain(|rival| !rival.is(current) && rival.kind.semiring::<Real>().is_none());
        let best = smallest_rival(result, &rivals, &self.record, budget);
        budget.check()?;
        self.choice.has_rehearsed = !rivals.is_empty();
        Ok(best)
    }
}
