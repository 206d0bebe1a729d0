//! A learner that lets the candidates take turns. One of them runs at a time, and all read the same record.

use std::sync::Arc;

use super::candidates::{Answers, labels, read, strays};
use super::challenge::smallest_rival;
use super::record::Record;
use super::survey::{GLANCE, LARGE, SMALL, Survey};
use super::turns::Turns;
use crate::budget::Budget;
use crate::catalog::checkpoint::Checkpoint;
use crate::catalog::choice::{Candidate, Choice, Spelling};
use crate::catalog::erased::{AnyAutomaton, AnyEvent, AnyLearner, Next};
use crate::catalog::kind::ModelKind;
use crate::error::{Code, Error, Result};
use crate::learn::{Algorithm, DEFAULT_MACHINE_STATES, Guarantee, Options, Snapshot, Stats};
use crate::model::word::{Alphabet, Symbol, Word};

/// Once a candidate has needed more states than this, a modulus is looked for in a larger block.
const MANY_STATES: usize = 16;

pub(in crate::catalog) struct Race {
    alphabet: Alphabet,
    options: Options,
    is_unreliable: bool,
    record: Record,
    choice: Choice,
    /// The current candidate, or the last. A survey is asked by the learner of labels, which takes any answer.
    runner: Candidate,
    learner: Box<dyn AnyLearner>,
    /// How many answers the runner cannot give.
    misfits: usize,
}

impl Race {
    pub fn new(alphabet: Alphabet, options: Options) -> Result<Self> {
        if options.algorithm != Algorithm::Fast {
            return Err(Code::Unsupported.because("the paper's algorithm needs a semiring that is named"));
        }
        let runner = labels();
        let learner = ModelKind::chosen(&runner)?.erased().learner(alphabet.clone(), options.clone())?;
        let record = Record::default();
        Ok(Self {
            alphabet,
            options,
            is_unreliable: false,
            record,
            choice: Choice::default(),
            runner,
            learner,
            misfits: 0,
        })
    }

    fn turns(&self) -> Turns {
        let max_states = self.options.max_states.unwrap_or(DEFAULT_MACHINE_STATES);
        Turns { max_states, algorithm: self.options.algorithm }
    }

    fn snapshot(&self) -> Snapshot {
        self.learner.checkpoint().snapshot
    }

    /// Makes `runner` the one that runs, from `snapshot`. Fails if it cannot support the options.
    fn enter(&mut self, runner: Candidate, snapshot: Snapshot) -> Result<()> {
        if !runner.is(&self.runner) || runner.tolerance != self.runner.tolerance {
            self.learner = ModelKind::chosen(&runner)?.erased().learner(self.alphabet.clone(), self.options.clone())?;
            if self.is_unreliable {
                self.learner.expect_errors();
            }
            let heard = self.record.all();
            self.misfits = heard.filter(|(word, answer)| !tell(self.learner.as_mut(), &runner, word, *answer)).count();
        }
        self.runner = runner;
        self.learner.restore(&Checkpoint::of(snapshot));
        Ok(())
    }

    fn candidates(&self, budget: Budget) -> Result<Vec<Candidate>> {
        let answers = Answers::of(&self.record, self.is_unreliable, budget)?;
        answers.candidates(&self.block(&answers), budget)
    }

    fn block(&self, answers: &Answers) -> Survey {
        let is_large = self.choice.trials.iter().any(|trial| trial.allowance >= MANY_STATES);
        let rows = match (answers.may_wrap(), is_large) {
            (false, _) => GLANCE,
            (true, false) => SMALL,
            (true, true) => LARGE,
        };
        Survey::survey(rows, self.alphabet.len(), &self.options)
    }

    /// Asks the survey; or, once that is known, gives the next candidate its turn.
    fn choose(&mut self, budget: Budget) -> Result<Next> {
        if let Some((candidate, allowance)) = self.choice.upcoming.take() {
            self.begin_turn(candidate, allowance);
            return self.step(budget);
        }
        let answers = Answers::of(&self.record, self.is_unreliable, budget)?;
        let block = self.block(&answers);
        let lacking = block.lacking(&self.record);
        if !lacking.is_empty() {
            self.enter(labels(), Snapshot::new(Stats::default()).after(&self.snapshot()))?;
            self.learner.set_limits(self.turns().max_states, self.options.max_queries);
            self.learner.ask_first(lacking)?;
            return self.learner.step(budget);
        }
        let candidates = answers.candidates(&block, budget)?;
        let next = self.turns().next(candidates, &self.choice);
        let (candidate, allowance) = next.unwrap_or_else(|| (labels(), self.turns().max_states));
        self.begin_turn(candidate, allowance);
        self.step(budget)
    }

    fn begin_turn(&mut self, candidate: Candidate, allowance: usize) {
        let paused = self.choice.trial(&candidate).and_then(|trial| trial.paused.clone());
        let snapshot = paused.unwrap_or_else(|| Snapshot::new(Stats::default())).after(&self.snapshot());
        self.choice.current = Some(candidate.clone());
        self.choice.allowance = allowance;
        if self.enter(candidate, snapshot).is_err() {
            self.choice.set_aside(0, None);
        }
    }

    /// The runner needs more than `limit` states. It goes on if it is next anyway, and gives way if another is.
    fn outgrown(&mut self, limit: usize, mut error: Error, budget: Budget) -> Result<Next> {
        let mut choice = self.choice.clone();
        choice.set_aside(limit, Some(self.snapshot()));
        match self.turns().next(self.candidates(budget)?, &choice) {
            Some((next, allowance)) if next.is(&self.runner) => self.choice.allowance = allowance,
            Some(_) => self.choice = choice,
            None if limit < self.turns().most_states(&self.runner) => self.choice.allowance = usize::MAX,
            None => {
                let tried: Vec<&str> = choice.trials.iter().map(|trial| trial.candidate.name.as_str()).collect();
                error.detail += &format!(" \"auto\" has tried {}.", tried.join(", "));
                return Err(error);
            }
        }
        Ok(Next::Working)
    }

    /// Another candidate that does the same as the result with fewer states.
    fn smaller(&mut self, budget: Budget) -> Result<Option<(Candidate, usize)>> {
        let is_exact = self.runner.name != "real" && self.runner.tolerance.is_none();
        let Some(result) = self.learner.hypothesis() else { return Ok(None) };
        if !is_exact || self.runner.spelling == Spelling::Signed || !self.choice.challengers.is_empty() {
            return Ok(None);
        }
        let mut rivals = self.candidates(budget)?;
        rivals.retain(|rival| !rival.is(&self.runner) && rival.name != "real");
        let best = smallest_rival(&self.runner, result.as_ref(), &rivals, &self.record, budget);
        budget.check()?;
        self.choice.challengers = rivals.into_iter().map(|rival| rival.name).collect();
        Ok(best)
    }
}

/// Says whether a model of this kind can give the `answer`.
fn tell(learner: &mut dyn AnyLearner, candidate: &Candidate, word: &[Symbol], answer: Option<&str>) -> bool {
    match answer.map(|answer| read(candidate, answer)) {
        Some(None) => false,
        answer => learner.observe(word, answer.flatten().as_deref()).is_ok(),
    }
}

impl AnyLearner for Race {
    fn runner(&self) -> Option<&Candidate> {
        Some(&self.runner)
    }

    fn expect_errors(&mut self) {
        self.is_unreliable = true;
        self.learner.expect_errors();
    }

    fn observe(&mut self, word: &[Symbol], answer: Option<&str>) -> Result<()> {
        self.record.push(word, answer);
        self.misfits += usize::from(!tell(self.learner.as_mut(), &self.runner, word, answer));
        Ok(())
    }

    fn set_reference(&mut self, _: &dyn AnyAutomaton, _: Budget) -> Result<()> {
        Err(Code::Unsupported.because("a reference needs a semiring that is named"))
    }

    fn ask_first(&mut self, words: Vec<Word>) -> Result<()> {
        self.learner.ask_first(words)
    }

    fn accept(&mut self, guarantee: Guarantee) {
        self.learner.accept(guarantee);
    }

    fn refute(&mut self, word: &[Symbol]) -> Result<()> {
        self.learner.refute(word)
    }

    fn set_limits(&mut self, max_states: usize, max_queries: u64) {
        self.options.max_states = Some(max_states);
        self.options.max_queries = max_queries;
    }

    /// Gives [`Next::Working`] when a turn ends, so that its events are taken before the kind changes.
    fn step(&mut self, budget: Budget) -> Result<Next> {
        let Some(current) = &self.choice.current else { return self.choose(budget) };
        let limit = self.choice.allowance.min(self.turns().most_states(current));
        if self.misfits > strays(self.record.len(), self.is_unreliable) && current.name != "moore" {
            self.choice.set_aside(0, None);
            return self.choose(budget);
        }
        self.learner.set_limits(limit, self.options.max_queries);
        match self.learner.step(budget) {
            Err(error) if error.code == Code::MaxStates => self.outgrown(limit, error, budget),
            Err(error) if error.code == Code::Precision => {
                self.choice.set_aside(0, None);
                Ok(Next::Working)
            }
            Ok(Next::Done(guarantee)) => {
                let Some((rival, states)) = self.smaller(budget)? else { return Ok(Next::Done(guarantee)) };
                self.choice.set_aside(limit / 2, Some(self.snapshot()));
                self.choice.upcoming = Some((rival, 2 * states));
                Ok(Next::Working)
            }
            other => other,
        }
    }

    fn hypothesis(&self) -> Option<Arc<dyn AnyAutomaton>> {
        self.learner.hypothesis()
    }

    fn draft(&mut self, budget: Budget) -> Result<Option<Arc<dyn AnyAutomaton>>> {
        if self.choice.current.is_none() || self.misfits > 0 { Ok(None) } else { self.learner.draft(budget) }
    }

    fn take_events(&mut self) -> Vec<(AnyEvent, Stats)> {
        self.learner.take_events()
    }

    fn stats(&self) -> Stats {
        self.learner.stats()
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint { snapshot: self.snapshot(), choice: Some(self.choice.clone()) }
    }

    fn restore(&mut self, checkpoint: &Checkpoint) {
        self.choice = checkpoint.choice.clone().unwrap_or_default();
        let current = self.choice.current.clone();
        if current.is_none_or(|current| self.enter(current, checkpoint.snapshot.clone()).is_err()) {
            self.choice.set_aside(0, None);
            _ = self.enter(labels(), Snapshot::new(Stats::default()).after(&checkpoint.snapshot));
        }
    }

    fn with_advice(&self, error: Error) -> Error {
        self.learner.with_advice(error)
    }
}
