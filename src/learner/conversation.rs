//! The dialogue between a learner and its teacher, the same for every kind of model.
//!
//! Invariant: a step that is interrupted, or repeated before its question is answered, changes
//! nothing that matters; and no result contradicts a known fact.

use std::sync::Arc;

use super::advice::advise;
use super::event::{Event, EventLog};
use super::evidence::Evidence;
use super::family::{check_ending, outgrows};
use super::given::Given;
use super::method::{Method, Mistake, Proposed, Scope};
use super::options::{Algorithm, Equivalence};
use super::question::{Guarantee, Halt, Question, Stats, Step};
use super::snapshot::{Findings, Phase, Snapshot};
use super::testing::{Cursor, Outcome, Questions, Suite};
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::word::{Symbol, Word, total_length};

pub(crate) struct Conversation<M: Method> {
    pub(super) given: Given,
    pub(super) method: M,
    state: Snapshot,
    hypothesis: Option<Arc<M::Model>>,
    /// Of the hypothesis. It is built when it is first needed.
    suite: Option<Suite>,
    /// The examples before this one are known.
    examples_known: usize,
    pub events: EventLog<Arc<M::Model>, M::Answer>,
}

impl<M: Method> Conversation<M> {
    pub(super) fn new(method: M, given: Given) -> Self {
        let state = Snapshot::new(Stats::default());
        Self { given, method, state, hypothesis: None, suite: None, examples_known: 0, events: EventLog::new() }
    }

    /// Computes until there is a question. After a limit or a spent budget, it can be called again.
    pub fn step(&mut self, budget: Budget) -> Result<Question> {
        self.state.open.retain(|word| !self.method.is_known(word));
        self.findings().is_constant = self.given.is_constant;
        while self.state.open.is_empty() {
            match self.advance(budget) {
                Ok(Some(question)) => return Ok(question),
                Ok(None) => {}
                Err(Halt::Need(words)) => self.state.ask(words),
                Err(Halt::Fail(error)) => return Err(self.with_advice(error)),
            }
        }
        if !self.state.asked {
            self.count_open_question()?;
        }
        Ok(Question::Membership(self.state.open.clone()))
    }

    /// Says that the hypothesis in question is right.
    pub fn accept(&mut self, guarantee: Guarantee) {
        if matches!(self.state.phase, Phase::Asking) {
            self.state.phase = Phase::Accepted(guarantee);
        }
    }

    /// Says that the hypothesis is wrong on `word`.
    pub fn refute(&mut self, word: &[Symbol]) -> Result<()> {
        self.given.alphabet.check(word)?;
        if matches!(self.state.phase, Phase::Asking | Phase::Accepted(_)) {
            self.state.claimed = Some(word.to_vec());
        }
        Ok(())
    }

    pub fn hypothesis(&self) -> Option<&Arc<M::Model>> {
        self.hypothesis.as_ref()
    }

    /// The hypothesis of a conversation that is over.
    pub(super) fn result(self) -> Result<M::Model>
    where
        M::Model: Clone,
    {
        let missing = || Code::NoHypothesis.because("learning ended without a result");
        self.hypothesis.map(Arc::unwrap_or_clone).ok_or_else(missing)
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.state
    }

    /// Goes on from `snapshot`. The same facts must be observed again.
    pub fn resume(&mut self, snapshot: Snapshot) {
        self.events.resume(snapshot.basis());
        self.state = snapshot;
        self.method.resume();
        self.hypothesis = None;
    }

    pub fn set_limits(&mut self, max_states: usize, max_queries: u64) {
        self.given.max_states = max_states;
        self.given.options.max_queries = max_queries;
    }

    /// A model for a table that has not yet led to a hypothesis.
    pub fn draft(&mut self, budget: Budget) -> Result<Option<M::Model>> {
        match self.method.draft(&self.state.table, Scope { given: &self.given, budget }) {
            Ok(draft) => Ok(draft),
            Err(Halt::Need(_)) => Ok(None),
            Err(Halt::Fail(error)) => Err(error),
        }
    }

    /// Adds to a limit what is likely wrong, and what to try.
    pub fn with_advice(&self, error: Error) -> Error {
        advise(error, &self.given.alphabet, &self.state, self.method.likely_cause(&self.given))
    }

    /// Also fills in the counts that 0.1.0 did not save.
    fn findings(&mut self) -> &mut Findings {
        if self.state.findings.is_none() {
            let open = if self.state.asked { total_length(&self.state.open) } else { 0 };
            self.state.stats.symbols = self.given.tally.symbols + open;
            self.state.tests_at_surprise = self.state.stats.test_queries;
        }
        self.state.findings.get_or_insert_default()
    }

    fn count_open_question(&mut self) -> Result<()> {
        let open = self.state.open.len() as u64;
        let total = self.state.stats.queries() + open;
        let most = self.given.options.max_queries;
        if total > most {
            let detail = format!("the next question would make {total} words, above max_queries = {most}.");
            return Err(self.with_advice(Code::MaxQueries.because(detail)));
        }
        self.state.count(open, total_length(&self.state.open));
        self.state.asked = true;
        Ok(())
    }

    /// Moves on by one phase, or gives the question of this one.
    fn advance(&mut self, budget: Budget) -> Step<Option<Question>> {
        self.state.adapt(self.given.options.setup(self.given.alphabet.len()));
        if self.examples_known < self.given.options.examples.len() {
            self.method.require(self.given.options.examples.clone())?;
            self.examples_known = self.given.options.examples.len();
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
                Phase::Accepted(guarantee) => {
                    self.method.check_result(&hypothesis)?;
                    return Ok(Some(Question::Done(guarantee)));
                }
            }
        }
        Ok(None)
    }

    fn checks_facts_now(&self) -> bool {
        match self.state.phase {
            // Algorithm 1 puts every hypothesis to the teacher, whatever is known.
            Phase::Proposing => self.given.options.algorithm != Algorithm::Paper,
            Phase::Learning | Phase::Asking => false,
            Phase::Testing(_) | Phase::Accepted(_) => true,
        }
    }

    fn close_table(&mut self, budget: Budget) -> Step<()> {
        check_ending(&self.state.table, self.state.outgrown, self.given.max_states, M::LARGEST_DEFAULT_LIMIT)?;
        let table = &mut self.state.table;
        let closed = self.method.close(table, Scope { given: &self.given, budget });
        // The table may have grown even if it is not closed yet.
        self.state.stats.states = table.prefixes.len();
        self.events.record_growth(&table.prefixes, &table.suffixes, self.state.stats);
        closed?;
        self.state.phase = Phase::Proposing;
        self.state.tests_at_surprise = self.state.stats.test_queries;
        self.hypothesis = None;
        Ok(())
    }

    fn build_hypothesis(&mut self, budget: Budget) -> Step<()> {
        match self.method.propose(&self.state.table, Scope { given: &self.given, budget })? {
            Proposed::Hypothesis { model, states } => {
                self.state.stats.states = states;
                self.hypothesis = Some(model);
                self.suite = None;
            }
            Proposed::Relearn(word) => self.state.relearn(word),
        }
        Ok(())
    }

    /// Puts the hypothesis to the teacher, or to a suite, once the reference has no doubts about it.
    fn open_round(&mut self, hypothesis: Arc<M::Model>, budget: Budget) -> Step<()> {
        if self.checks_facts_now() {
            let doubts = self.method.doubts(Scope { given: &self.given, budget })?;
            self.method.require(doubts)?;
        } else {
            self.findings().evidence = Evidence::default();
        }
        self.state.stats.equivalence_queries += 1;
        self.events.record(Event::Hypothesis { hypothesis, basis: self.state.basis() }, self.state.stats);
        self.state.phase = match self.given.options.equivalence {
            Equivalence::Teacher => Phase::Asking,
            Equivalence::Testing(_) | Equivalence::Exhaustive { .. } => Phase::Testing(Cursor::default()),
        };
        Ok(())
    }

    fn check_claim(&mut self, word: Word, budget: Budget) -> Step<()> {
        let scope = Scope { given: &self.given, budget };
        if !self.method.is_known(&word) {
            let mut needed = vec![word.clone()];
            needed.extend(self.method.foresee(&self.state.table, &word, scope)?);
            self.method.require(needed)?;
        }
        match self.method.mistake(&[word], scope)? {
            Some(mistake) => self.learn_from(mistake, budget)?,
            None => self.state.mistaken = self.state.claimed.take(),
        }
        Ok(())
    }

    /// Goes back to learning if a fact that has not been checked yet refutes the hypothesis, and says whether it did.
    fn check_facts(&mut self, budget: Budget) -> Step<bool> {
        if let Some(mistake) = self.method.unchecked_mistake(Scope { given: &self.given, budget })? {
            self.learn_from(mistake, budget)?;
            return Ok(true);
        }
        let passed = self.state.stats.test_queries.saturating_sub(self.state.tests_at_surprise);
        self.findings().evidence = self.given.tally.evidence(self.given.alphabet.len(), passed);
        Ok(false)
    }

    /// If a test found the `mistake`, later suites lean toward its kind.
    fn learn_from(&mut self, mistake: Mistake<M::Answer>, budget: Budget) -> Result<()> {
        let Mistake { word, answer, predicted } = mistake;
        if let Phase::Testing(cursor) = self.state.phase.clone() {
            let suite = self.take_suite(budget)?;
            suite.credit(&cursor, &word, &mut self.state.history);
            self.state.outgrown += u32::from(outgrows(&self.state.table, &word));
        }
        self.events.record(Event::Counterexample { word: word.clone(), answer, predicted }, self.state.stats);
        self.state.relearn(Some(word));
        Ok(())
    }

    /// Asks the next batch of the suite, or accepts the hypothesis if none is left.
    fn test(&mut self, mut cursor: Cursor, budget: Budget) -> Step<()> {
        let questions = Questions { asked: self.state.stats.queries(), most: self.given.options.max_queries };
        let suite = self.take_suite(budget)?;
        let outcome = suite.next(&mut cursor, &|word| self.method.is_known(word), questions, budget);
        self.suite = Some(suite);
        match outcome? {
            Outcome::Ask(batch) => {
                self.state.phase = Phase::Testing(cursor);
                self.state.ask(self.method.lacking(batch));
            }
            Outcome::Passed(guarantee) => self.state.phase = Phase::Accepted(guarantee),
        }
        Ok(())
    }

    fn take_suite(&mut self, budget: Budget) -> Result<Suite> {
        match (self.suite.take(), &self.hypothesis) {
            (Some(suite), _) => Ok(suite),
            (None, Some(hypothesis)) => {
                self.method.suite(hypothesis, &self.state, Scope { given: &self.given, budget })
            }
            (None, None) => Err(Code::NoHypothesis.because("there is nothing to test")),
        }
    }
}
