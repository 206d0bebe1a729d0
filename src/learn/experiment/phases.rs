//! Moves a conversation from one phase to the next.

use std::sync::Arc;

use super::divergence::{check_ending, outgrows};
use super::event::Event;
use super::parts::Conversation;
use super::snapshot::Phase;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::learn::active::lone::busiest;
use crate::learn::evidence::Evidence;
use crate::learn::method::{Method, Mistake, Proposed, Reading, Scope};
use crate::learn::options::{Algorithm, Equivalence};
use crate::learn::question::{Guarantee, Halt, Question, Step};
use crate::learn::testing::{Cursor, NextBatch, Questions, Suite};
use crate::model::word::Word;

/// So many lone words are kept for the user.
const MOST_LONE: usize = 16;

impl<M: Method> Conversation<M> {
    /// Computes until there is a question. After a limit or a spent budget, it can be called again.
    /// If answers may be wrong, the last question must have been answered in full.
    pub fn step(&mut self, budget: Budget) -> Result<Question> {
        self.take_stock();
        while self.state.open.is_empty() {
            match self.advance(budget) {
                Ok(Some(question)) => return Ok(question),
                Ok(None) => {}
                Err(Halt::Need(words)) => self.ask_for_facts(words)?,
                Err(Halt::Fail(error)) => return Err(self.with_advice(error)),
            }
        }
        if !self.state.asked {
            self.count_open_question()?;
        }
        Ok(Question::Membership(self.state.open.clone()))
    }

    /// Moves on by one phase, or gives the question of this one.
    fn advance(&mut self, budget: Budget) -> Step<Option<Question>> {
        self.state.adapt(self.problem.options.setup(self.problem.alphabet.len()));
        if self.steadies_facts()? {
            return Ok(None);
        }
        if self.examples_known < self.problem.options.examples.len() {
            self.method.require(self.problem.askable(self.problem.options.examples.clone()))?;
            self.examples_known = self.problem.options.examples.len();
            return Ok(None);
        }
        if self.state.is_learning() {
            self.close_table(budget)?;
            return Ok(None);
        }
        let Some(hypothesis) = self.hypothesis.clone() else {
            self.build_hypothesis(budget)?;
            return Ok(None);
        };
        if let Some(word) = self.state.claimed.clone() {
            self.check_claim(word, budget)?;
        } else if !(self.checks_facts_now() && self.check_facts(budget)?) {
            match self.state.phase.clone() {
                Phase::Learning | Phase::Proposing => self.open_round(hypothesis, budget)?,
                Phase::Asking => return Ok(Some(Question::Equivalence)),
                Phase::Testing(cursor) => self.test(cursor, budget)?,
                Phase::Accepted(guarantee) => return self.conclude(hypothesis, guarantee, budget),
            }
        }
        Ok(None)
    }

    fn checks_facts_now(&self) -> bool {
        match self.state.phase {
            // Algorithm 1 puts every hypothesis to the teacher, whatever is known.
            Phase::Proposing => self.problem.options.algorithm != Algorithm::Paper,
            Phase::Learning | Phase::Asking => false,
            Phase::Testing(_) | Phase::Accepted(_) => true,
        }
    }

    fn close_table(&mut self, budget: Budget) -> Step<()> {
        check_ending(&self.state.table, self.state.outgrown, self.problem.max_states, M::LARGEST_DEFAULT_LIMIT)?;
        let table = &mut self.state.table;
        let closed = self.method.close(table, Scope { problem: &self.problem, budget });
        // The table may have grown even if it is not closed yet.
        // A block that floats are fitted to has more rows than states.
        if table.noisy.is_none() {
            self.state.stats.states = table.prefixes.len().min(self.problem.max_states);
        }
        self.events.record_growth(&table.prefixes, &table.suffixes, self.state.stats);
        closed?;
        self.state.phase = Phase::Proposing;
        self.state.tests_at_last_change = self.state.stats.test_queries;
        self.hypothesis = None;
        self.result = None;
        Ok(())
    }

    fn build_hypothesis(&mut self, budget: Budget) -> Step<()> {
        match self.method.propose(&self.state.table, Scope { problem: &self.problem, budget })? {
            Proposed::Hypothesis { model, states } => {
                self.state.stats.states = states;
                self.hypothesis = Some(model);
                self.suite = None;
                if let Some(repeats) = &mut self.repeats {
                    repeats.compare_afresh();
                }
            }
            Proposed::Relearn(word) => self.state.relearn(word),
        }
        Ok(())
    }

    /// Puts the hypothesis to the teacher, or to a suite, once the reference has no doubts about it.
    fn open_round(&mut self, hypothesis: Arc<M::Model>, budget: Budget) -> Step<()> {
        if self.checks_facts_now() {
            let doubts = self.method.doubts(Scope { problem: &self.problem, budget })?;
            self.method.require(self.problem.askable(doubts))?;
        } else {
            self.findings().evidence = Evidence::default();
        }
        self.state.stats.equivalence_queries += 1;
        self.events.record(Event::Hypothesis { hypothesis, basis: self.state.basis() }, self.state.stats);
        self.state.phase = match self.problem.options.equivalence {
            Equivalence::Teacher => Phase::Asking,
            Equivalence::Testing(_) | Equivalence::Exhaustive { .. } => Phase::Testing(Cursor::default()),
        };
        Ok(())
    }

    fn check_claim(&mut self, word: Word, budget: Budget) -> Step<()> {
        let scope = Scope { problem: &self.problem, budget };
        if !self.method.is_known(&word) {
            let mut needed = vec![word.clone()];
            needed.extend(self.problem.askable(self.method.foresee(&self.state.table, &word, scope)?));
            self.method.require(needed)?;
        }
        let claimed = [word];
        match self.method.mistake(&claimed, scope)? {
            Some(mistake) => self.learn_from(mistake, budget)?,
            None if self.confirms(&claimed)? => {}
            None => self.state.mistaken = self.state.claimed.take(),
        }
        Ok(())
    }

    /// Follows up an answer that has not been checked yet and that the hypothesis does not give. Says whether it did.
    fn check_facts(&mut self, budget: Budget) -> Step<bool> {
        let scope = Scope { problem: &self.problem, budget };
        if let Some(mistake) = self.method.unchecked_mistake(scope)? {
            self.learn_from(mistake, budget)?;
            return Ok(true);
        }
        if let Some(repeats) = &mut self.repeats {
            let askings = repeats.for_disagreements(&mut self.method, scope)?;
            if self.asks(askings) {
                return Ok(true);
            }
        }
        let passed = self.state.stats.test_queries.saturating_sub(self.state.tests_at_last_change);
        let tally = self.repeats.as_ref().map_or(&self.problem.tally, |repeats| &repeats.tally);
        self.findings().evidence = tally.evidence(self.problem.alphabet.len(), passed);
        Ok(false)
    }

    /// If a test found the `mistake`, later suites lean toward its kind.
    fn learn_from(&mut self, mistake: Mistake<M::Answer>, budget: Budget) -> Result<()> {
        let Mistake { word, answer, predicted } = mistake;
        if self.confirms(std::slice::from_ref(&word))? {
            return Ok(());
        }
        if let Phase::Testing(cursor) = self.state.phase.clone() {
            let suite = self.take_suite(budget)?;
            suite.credit(&cursor, &word, &mut self.state.history);
            self.state.outgrown += u32::from(outgrows(&self.state.table, &word));
        }
        self.events.record(Event::Counterexample { word: word.clone(), answer, predicted }, self.state.stats);
        self.state.relearn(Some(word));
        Ok(())
    }

    /// Ends with `hypothesis`, once the words that it hangs on have stood a second look.
    fn conclude(&mut self, hypothesis: Arc<M::Model>, guarantee: Guarantee, budget: Budget) -> Step<Option<Question>> {
        let scope = Scope { problem: &self.problem, budget };
        let rests_on_answers = matches!(guarantee, Guarantee::Tested | Guarantee::Bounded);
        let mut lone = if rests_on_answers { self.method.lone_words(&self.state.table, scope)? } else { Vec::new() };
        lone.retain(|word| self.method.is_known(word));
        self.state.accuracy = self.method.accuracy(&self.state.table, scope)?;
        let mut doubted = Vec::new();
        if self.repeats.is_some() && rests_on_answers && self.method.reading() == Reading::Whole {
            doubted = busiest(&self.state.table.prefixes, &self.state.table.suffixes, budget)?;
            doubted.retain(|word| self.method.is_known(word));
        }
        if self.confirms(&lone)? || self.confirms(&doubted)? {
            return Ok(None);
        }
        if let Some(repeats) = &self.repeats {
            let round = Some(self.state.stats.equivalence_queries);
            let spot_check = repeats.for_spot_check(&mut self.state.checks, round, &self.state.counterexamples);
            if self.asks(spot_check) {
                return Ok(None);
            }
        }
        // The user has said that these matter.
        lone.retain(|word| !self.problem.options.examples.contains(word));
        lone.truncate(MOST_LONE);
        self.state.lone = lone;
        let result = match self.result.take() {
            Some(result) => result,
            None => self.polished(hypothesis, budget)?,
        };
        self.method.check_result(self.result.insert(result))?;
        Ok(Some(Question::Done(guarantee)))
    }

    fn polished(&mut self, hypothesis: Arc<M::Model>, budget: Budget) -> Result<Arc<M::Model>> {
        let Some((model, states)) = self.method.polish(&hypothesis, Scope { problem: &self.problem, budget })? else {
            return Ok(hypothesis);
        };
        let model = Arc::new(model);
        self.state.stats.states = states;
        self.events.record(Event::Polished { hypothesis: model.clone(), basis: self.state.basis() }, self.state.stats);
        Ok(model)
    }

    /// Asks the next batch of the suite, or accepts the hypothesis if none is left.
    fn test(&mut self, mut cursor: Cursor, budget: Budget) -> Step<()> {
        let stats = self.state.stats;
        let questions =
            Questions { asked: stats.queries(), most: self.problem.options.max_queries.saturating_sub(stats.repeats) };
        let suite = self.take_suite(budget)?;
        let outcome = suite.next(&mut cursor, &|word| self.has_tried(word), questions, budget);
        self.suite = Some(suite);
        match outcome? {
            NextBatch::Ask(mut batch) => {
                self.method.keep_in_range(&mut batch, budget)?;
                batch.retain(|word| !self.has_tried(word));
                self.state.phase = Phase::Testing(cursor);
                let words = self.method.lacking(batch);
                if self.has_sample() { self.state.ask(words) } else { self.ask_for_facts(words)? }
            }
            // A complete suite proves nothing if some of its words may have been left out.
            NextBatch::Passed(_) if !self.problem.unanswerable.is_empty() => {
                self.state.phase = Phase::Accepted(Guarantee::Tested)
            }
            NextBatch::Passed(guarantee) => self.state.phase = Phase::Accepted(guarantee),
        }
        Ok(())
    }

    fn take_suite(&mut self, budget: Budget) -> Result<Suite> {
        match (self.suite.take(), &self.hypothesis) {
            (Some(suite), _) => Ok(suite),
            (None, Some(hypothesis)) => {
                self.method.suite(hypothesis, &self.state, Scope { problem: &self.problem, budget })
            }
            (None, None) => Err(Code::NoHypothesis.because("there is nothing to test")),
        }
    }
}
