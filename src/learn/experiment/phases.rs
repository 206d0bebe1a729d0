//! Moves an experiment from one phase to the next.

use super::divergence::{check_ending, outgrows};
use super::event::Event;
use super::hypothesis::{Hypothesis, Mistake};
use super::limits::{check_limit, locate};
use super::snapshot::Phase;
use super::state::Experiment;
use super::suites::access_words;
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::learn::active::lone::busiest;
use crate::learn::active::{Approximation, Context, Halt, Step, check_linear, may_be_hash};
use crate::learn::evidence::Evidence;
use crate::learn::noise::ReplyCounts;
use crate::learn::options::{Algorithm, Equivalence};
use crate::learn::question::Question;
use crate::learn::testing::Cursor;
use crate::model::weighted::Quota;
use crate::model::word::Word;
use crate::model::{Guarantee, Model, Teacher};

/// This many lone words are kept for the user.
const MOST_LONE: usize = 16;
/// The search for a simpler result gets these operations, which are some milliseconds, and a few more for each symbol
/// that was asked.
const LEAST_POLISH: usize = 100_000;
const POLISH_A_SYMBOL: usize = 32;
const MOST_POLISH: usize = 900_000;

fn no_hypothesis() -> Error {
    Code::NoHypothesis.because("the learner has no hypothesis")
}

impl Experiment {
    /// Computes until there is a question. After a limit or a spent budget, it can be called again.
    /// If answers may be wrong, the last question must have been answered in full.
    pub fn step(&mut self, budget: Budget) -> Result<Question> {
        let question = self.step_in_place(budget)?;
        Ok(question.unwrap_or_else(|| Question::Membership(self.snapshot.open.clone())))
    }

    /// As [`step`](Self::step), but it gives `None` for a membership question, whose words are open in the snapshot.
    pub fn step_in_place(&mut self, budget: Budget) -> Result<Option<Question>> {
        let problem = self.problem.clone();
        let observations = self.observations.clone();
        let context = &Context::new(&problem, &observations, budget);
        self.take_stock(context);
        self.withdraw_if_refuted(context)?;
        while self.snapshot.open.is_empty() {
            match self.advance(context) {
                Ok(Some(question)) => return Ok(Some(question)),
                Ok(None) => {}
                Err(Halt::Need(words)) => self.ask_for_facts(words)?,
                Err(Halt::Reopen(counterexample)) => self.snapshot.relearn(counterexample),
                Err(Halt::Fail(error)) => return Err(self.with_advice(error)),
            }
        }
        if !self.snapshot.asked {
            self.count_open_question(context)?;
        }
        Ok(None)
    }

    /// Has `teacher` answer `words` and then each membership question, up to the first question of another kind.
    pub fn teach(&mut self, mut words: Vec<Word>, teacher: Teacher, budget: Budget) -> Result<Question> {
        loop {
            for (word, answer) in words.iter().zip(teacher(&words, budget)?) {
                self.observe(word, Some(answer));
            }
            match self.step(budget)? {
                Question::Membership(more) => words = more,
                other => return Ok(other),
            }
        }
    }

    /// Moves on by one phase, or gives the question of this one.
    fn advance(&mut self, context: &Context) -> Step<Option<Question>> {
        let options = &context.problem.options;
        self.snapshot.adapt(options.setup(context.alphabet.len()));
        if self.rechecks_beliefs(context)? {
            return Ok(None);
        }
        if !self.has_examples {
            context.require(context.askable(options.examples.clone()))?;
            self.has_examples = true;
        }
        if self.snapshot.is_learning() {
            self.close_table(context)?;
            return Ok(None);
        }
        let Some(model) = self.hypothesis.as_ref().map(|hypothesis| hypothesis.model.clone()) else {
            self.build_hypothesis(context)?;
            return Ok(None);
        };
        if let Some(word) = self.snapshot.claimed.clone() {
            self.check_claim(word, context)?;
        } else if !(self.checks_facts_now() && self.check_facts(context)?) {
            match self.snapshot.phase.clone() {
                Phase::Learning | Phase::Proposing => self.open_round(model, context)?,
                Phase::Asking => return Ok(Some(Question::Equivalence)),
                Phase::Testing(cursor) => self.test(&model, cursor, context)?,
                Phase::Accepted(guarantee) => return self.conclude(model, guarantee, context),
            }
        }
        Ok(None)
    }

    fn checks_facts_now(&self) -> bool {
        match self.snapshot.phase {
            // Algorithm 1 puts every hypothesis to the teacher, whatever is known.
            Phase::Proposing => self.problem.options.algorithm != Algorithm::Paper,
            Phase::Learning | Phase::Asking => false,
            Phase::Testing(_) | Phase::Accepted(_) => true,
        }
    }

    fn close_table(&mut self, context: &Context) -> Step<()> {
        if !self.is_linear && may_be_hash(self.snapshot.stats.queries(), context) {
            check_linear(context)?;
            self.is_linear = true;
        }
        let snapshot = &mut self.snapshot;
        check_limit(&snapshot.table, context.problem)?;
        check_ending(&snapshot.table, snapshot.outgrown, context.problem)?;
        let table = &mut snapshot.table;
        let closed = self.learner.close(table, context);
        // The table may have grown even if it is not closed yet.
        // A block that floats are fitted to has more rows than states.
        if table.noisy.is_none() {
            snapshot.stats.states = table.prefixes.len().min(context.max_states);
        }
        self.events.record_growth(&table.prefixes, &table.suffixes, snapshot.stats);
        closed?;
        snapshot.phase = Phase::Proposing;
        snapshot.tests_at_last_change = snapshot.stats.test_queries;
        self.hypothesis = None;
        self.result = None;
        Ok(())
    }

    pub(super) fn build_hypothesis(&mut self, context: &Context) -> Step<()> {
        let model = self.learner.hypothesis(&self.snapshot.table, context)?;
        self.snapshot.stats.states = model.states();
        self.hypothesis = Some(Hypothesis::new(model));
        self.suite = None;
        self.repeats.compare_afresh();
        Ok(())
    }

    /// Puts the hypothesis to the teacher, or to a suite, once the reference has no doubts about it.
    fn open_round(&mut self, model: Model, context: &Context) -> Step<()> {
        if self.checks_facts_now() {
            let mut doubts = self.learner.approximation().map(Approximation::fresh_words).unwrap_or_default();
            if let (Some(reference), Some(hypothesis)) = (&mut self.reference, &mut self.hypothesis) {
                doubts.extend(reference.doubts(&mut hypothesis.oracle, context.facts, context.budget)?);
            }
            context.require(context.askable(doubts))?;
        } else {
            self.findings().evidence = Evidence::default();
        }
        self.snapshot.stats.equivalence_queries += 1;
        self.events.record(Event::Hypothesis(model, self.snapshot.basis()), self.snapshot.stats);
        self.snapshot.phase = match self.problem.options.equivalence {
            Equivalence::Teacher => Phase::Asking,
            Equivalence::Testing(_) | Equivalence::Exhaustive { .. } => Phase::Testing(Cursor::default()),
        };
        Ok(())
    }

    /// Finds out whether the hypothesis is really wrong on the `word` that the teacher has named.
    fn check_claim(&mut self, word: Word, context: &Context) -> Step<()> {
        if !context.facts.is_known(&word) {
            let mut needed = vec![word.clone()];
            needed.extend(context.askable(self.learner.foresee(&word, context)?));
            context.require(needed)?;
        }
        let claimed = [word];
        let hypothesis = self.hypothesis.as_mut().ok_or_else(no_hypothesis)?;
        match hypothesis.first_mistake(&claimed, &*self.learner, context)? {
            Some(mistake) => self.learn_from(mistake, context)?,
            None if self.confirms(&claimed, context)? => {}
            None => self.snapshot.mistaken = self.snapshot.claimed.take(),
        }
        Ok(())
    }

    /// Follows up an answer that has not been checked yet and that the hypothesis does not give. Says whether it did.
    fn check_facts(&mut self, context: &Context) -> Step<bool> {
        let hypothesis = self.hypothesis.as_mut().ok_or_else(no_hypothesis)?;
        if let Some(mistake) = hypothesis.unchecked_mistake(&mut *self.learner, &self.snapshot.table, context)? {
            self.learn_from(mistake, context)?;
            return Ok(true);
        }
        let mode = context.problem.options.equivalence;
        if self.learner.tolerates_outliers() {
            let (agreed, outliers) = hypothesis.agreement(context.observations, context.budget)?;
            self.findings().evidence = Evidence { outliers, ..Evidence::of(&agreed, context.alphabet.len(), 0, mode) };
            return Ok(false);
        }
        if let Some(beliefs) = context.beliefs() {
            let mut misfits = |facts| {
                let mistakes = hypothesis.mistakes(facts, &*self.learner, context.budget)?;
                Ok(mistakes.map(|mistake| mistake.word).collect())
            };
            let words = self.repeats.for_disagreements(beliefs, &mut misfits, context.alphabet, context.budget)?;
            if self.asks(words) {
                return Ok(true);
            }
        }
        let passed = self.snapshot.stats.test_queries.saturating_sub(self.snapshot.tests_at_last_change);
        let tally = context.beliefs().map_or(&context.facts.tally, |beliefs| &beliefs.tally);
        self.findings().evidence = Evidence::of(tally, context.alphabet.len(), passed, mode);
        Ok(false)
    }

    /// If a test found the `mistake`, later suites lean toward its source.
    fn learn_from(&mut self, mistake: Mistake, context: &Context) -> Step<()> {
        let word = mistake.word.clone();
        if self.confirms(std::slice::from_ref(&word), context)? {
            return Ok(());
        }
        let hypothesis = self.hypothesis.as_mut().ok_or_else(no_hypothesis)?;
        let model = hypothesis.model.clone();
        let located = locate(&word, hypothesis, &*self.learner, &self.snapshot.table, context);
        if located.is_err() {
            // The search asks, and then goes on from the same word.
            self.snapshot.claimed = Some(word.clone());
        }
        let (shortest, limit) = located?;
        if let Phase::Testing(cursor) = self.snapshot.phase.clone() {
            self.take_suite(&model, context)?.credit(&cursor, &word, &mut self.snapshot.history);
            self.snapshot.outgrown += u32::from(outgrows(&self.snapshot.table, &word));
        }
        self.events.record(Event::Counterexample(self.problem.kind.clone(), mistake), self.snapshot.stats);
        self.snapshot.relearn(Some(shortest));
        if limit.is_some() {
            self.snapshot.table.limit = limit;
        }
        Ok(())
    }

    /// Ends with `model`, once the words that it hangs on have stood a second look.
    fn conclude(&mut self, model: Model, guarantee: Guarantee, context: &Context) -> Step<Option<Question>> {
        let table = &self.snapshot.table;
        let mut lone = if guarantee.rests_on_answers() { self.learner.lone_words(table, context)? } else { Vec::new() };
        lone.retain(|word| context.facts.is_known(word));
        let kind = &context.problem.kind;
        let mut doubted = Vec::new();
        if context.beliefs().is_some() && guarantee.rests_on_answers() && !kind.is_mealy() && kind.inexact().is_none() {
            doubted = busiest(&table.prefixes, &table.suffixes, context.budget)?;
            doubted.retain(|word| context.facts.is_known(word));
        }
        if let Some(floats) = self.learner.approximation() {
            self.snapshot.accuracy = floats.accuracy(context.facts, context.budget)?;
        }
        if self.confirms(&lone, context)? || self.confirms(&doubted, context)? {
            return Ok(None);
        }
        if let Some(beliefs) = context.beliefs() {
            let round = Some(self.snapshot.stats.equivalence_queries);
            let spot_check = beliefs.for_spot_check(&mut self.snapshot.checks, round, &self.snapshot.counterexamples);
            if self.asks(spot_check) || self.counts_replies(&model, context)? {
                return Ok(None);
            }
        }
        // The user has said that the examples matter.
        lone.retain(|word| !context.problem.options.examples.contains(word));
        lone.truncate(MOST_LONE);
        self.snapshot.lone = lone;
        let result = match self.result.take() {
            Some(result) => result,
            None => self.polished(model, context)?,
        };
        if !self.result.insert(result).has_own_weights() {
            let detail = "the target was learned over the integers, but no automaton with non-negative weights was found \
                          for it, and there may be none. The hypothesis is the minimal integer automaton.";
            return Err(Code::NoNaturalAutomaton.because(detail).into());
        }
        Ok(Some(Question::Done(guarantee)))
    }

    /// Finds the transitions of a Mealy machine that have several replies. Says whether it has to ask first.
    fn counts_replies(&mut self, model: &Model, context: &Context) -> Result<bool> {
        let machine = model.as_machine().filter(|machine| machine.kind.is_mealy() && self.result.is_none());
        let Some((machine, beliefs)) = machine.zip(context.beliefs()) else { return Ok(false) };
        let access = access_words(machine, &self.snapshot.table);
        let counts = ReplyCounts::new(beliefs, machine, &access, context.budget)?;
        self.snapshot.varying = counts.varying();
        Ok(self.asks(counts.question(context.budget)?))
    }

    /// An equal model that is easier to read, or that has the shares of its replies; or else `model` itself.
    /// The paper's result stays as the paper has it.
    fn polished(&mut self, model: Model, context: &Context) -> Result<Model> {
        if let Some(mut machine) = model.as_machine().filter(|_| !self.snapshot.varying.is_empty()).cloned() {
            for transition in &self.snapshot.varying {
                transition.apply_to(&mut machine);
            }
            self.events.record(Event::Polished(machine.clone().into(), self.snapshot.basis()), self.snapshot.stats);
            return Ok(machine.into());
        }
        if context.problem.options.algorithm == Algorithm::Paper {
            return Ok(model);
        }
        let operations = LEAST_POLISH + POLISH_A_SYMBOL * context.facts.tally.symbols as usize;
        let quota = Quota::new(operations.min(MOST_POLISH), context.budget);
        let Some(model) = model.simplified(&quota)? else { return Ok(model) };
        self.snapshot.stats.states = model.states();
        self.events.record(Event::Polished(model.clone(), self.snapshot.basis()), self.snapshot.stats);
        Ok(model)
    }
}
