//! The dialogue between a learner and its teacher.
//!
//! Invariant: a step that is interrupted, or repeated before its question is answered, changes
//! nothing that matters; and no result contradicts a known fact.

use std::sync::Arc;

use super::advice::advise;
use super::event::{Event, EventLog};
use super::evidence::Evidence;
use super::family::{check_ending, outgrows};
use super::given::Given;
use super::options::{Algorithm, Equivalence, Options};
use super::question::{Guarantee, Halt, Question, Stats, Step};
use super::snapshot::{Findings, Phase, Snapshot};
use super::testing::{Cursor, Outcome, Questions, Suite};
use super::weighted::{Algebra, Strategy};
use crate::automaton::{Automaton, Evaluator, Realized};
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::semiring::Semiring;
use crate::word::{Alphabet, Symbol, Word, distinct, length_lex, total_length};

/// Known facts are checked this many at a time, so that an early counterexample saves the rest.
const CHECKED_AT_ONCE: usize = 64;

/// A learner that is driven step by step. [`learn`](crate::learn) drives one for you.
pub struct Learner<S: Semiring> {
    given: Given<S>,
    state: Snapshot,
    strategy: Box<dyn Strategy<S>>,
    proposal: Option<Proposal<S>>,
    /// The examples before this one are known.
    examples_known: usize,
    pub(crate) events: EventLog<Arc<Automaton<S>>, S::Weight>,
}

/// A hypothesis, and what has been computed from it.
struct Proposal<S: Semiring> {
    automaton: Arc<Automaton<S>>,
    evaluator: Evaluator<S>,
    /// It fits the facts below this number.
    checked: usize,
    suite: Option<Suite>,
}

impl<S: Semiring> Proposal<S> {
    /// The suite of the hypothesis, which is built when it is first needed.
    fn suite<'a>(
        proposal: &'a mut Option<Self>,
        given: &Given<S>,
        state: &Snapshot,
        budget: Budget,
    ) -> Result<&'a Suite> {
        let proposal = proposal.as_mut().ok_or_else(|| Code::NoHypothesis.because("there is nothing to test"))?;
        let suite = match proposal.suite.take() {
            Some(suite) => suite,
            None => given.suite(&proposal.automaton, &state.table, &state.history, budget)?,
        };
        Ok(proposal.suite.insert(suite))
    }
}

impl<S: Semiring> Learner<S> {
    /// Fails if the semiring cannot support the options.
    pub fn new(algebra: impl Into<Algebra<S>>, alphabet: Alphabet, options: Options) -> Result<Self> {
        let given = Given::new(algebra.into(), alphabet, options)?;
        Ok(Self {
            strategy: given.algebra.strategy(given.options.algorithm, given.alphabet.len()),
            given,
            state: Snapshot::new(Stats::default()),
            proposal: None,
            examples_known: 0,
            events: EventLog::new(),
        })
    }

    /// Records a weight, asked for or not. A second, different weight for a word is refused.
    pub fn observe(&mut self, word: &[Symbol], weight: S::Weight) -> Result<()> {
        self.given.observe(word, weight)
    }

    /// Computes until there is a question. After a limit or a spent budget, it can be called again.
    pub fn step(&mut self, budget: Budget) -> Result<Question> {
        self.state.open.retain(|word| !self.given.is_known(word));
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
    pub fn accept(&mut self) {
        self.accept_as(Guarantee::Teacher);
    }

    pub(crate) fn accept_as(&mut self, guarantee: Guarantee) {
        if matches!(self.state.phase, Phase::Asking) {
            self.state.phase = Phase::Accepted(guarantee);
        }
    }

    /// Says that the hypothesis is wrong on `word`, also after it was accepted.
    /// If it turns out to be right there, nothing changes.
    pub fn refute(&mut self, word: &[Symbol]) -> Result<()> {
        self.given.alphabet.check(word)?;
        if matches!(self.state.phase, Phase::Asking | Phase::Accepted(_)) {
            self.state.claimed = Some(word.to_vec());
        }
        Ok(())
    }

    /// The hypothesis in question, or the result.
    pub fn hypothesis(&self) -> Option<&Automaton<S>> {
        self.shared_hypothesis().map(Arc::as_ref)
    }

    pub(crate) fn shared_hypothesis(&self) -> Option<&Arc<Automaton<S>>> {
        self.proposal.as_ref().map(|proposal| &proposal.automaton)
    }

    /// What has been asked so far.
    pub fn stats(&self) -> Stats {
        self.state.stats
    }

    /// The words that the latest hypothesis has been seen to be right on.
    pub fn evidence(&self) -> Evidence {
        self.state.findings.unwrap_or_default().evidence
    }

    /// Its state as text, without the facts.
    pub fn save(&self) -> String {
        serde_json::to_string(&self.state).expect("a snapshot is plain data")
    }

    /// Goes on from what [`save`](Self::save) wrote. The same facts must be observed again.
    ///
    /// This learner may have other limits, another equivalence mode, and more symbols or examples after
    /// the old ones. Then a run that was done goes on, and asks nothing that is known.
    pub fn restore(&mut self, saved: &str) -> Result<()> {
        self.resume(Snapshot::parse(saved)?);
        Ok(())
    }

    pub(crate) fn snapshot(&self) -> &Snapshot {
        &self.state
    }

    pub(crate) fn resume(&mut self, snapshot: Snapshot) {
        self.events.resume(snapshot.basis());
        self.state = snapshot;
        self.proposal = None;
    }

    pub(crate) fn set_limits(&mut self, max_states: usize, max_queries: u64) {
        self.given.options.max_states = Some(max_states);
        self.given.options.max_queries = max_queries;
    }

    /// An automaton for a table that has not yet led to a hypothesis.
    pub(crate) fn draft(&mut self, budget: Budget) -> Result<Option<Automaton<S>>> {
        match self.strategy.draft(&self.state.table, &self.given.context(budget)) {
            Ok(draft) => Ok(draft),
            Err(Halt::Need(_)) => Ok(None),
            Err(Halt::Fail(error)) => Err(error),
        }
    }

    pub(crate) fn with_advice(&self, error: Error) -> Error {
        advise(error, &self.given, &self.state)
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
            self.ask_examples(budget)?;
        } else if matches!(self.state.phase, Phase::Learning) {
            self.close_table(budget)?;
        } else if self.proposal.is_none() {
            self.build_hypothesis(budget)?;
        } else if let Some(word) = self.state.claimed.clone() {
            self.check_claim(word, budget)?;
        } else if !(self.checks_facts_now() && self.check_facts(budget)?) {
            match self.state.phase.clone() {
                Phase::Learning | Phase::Proposing => self.open_round(),
                Phase::Asking => return Ok(Some(Question::Equivalence)),
                Phase::Testing(cursor) => self.test(cursor, budget)?,
                Phase::Accepted(guarantee) => return Ok(Some(self.finish(guarantee)?)),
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

    fn ask_examples(&mut self, budget: Budget) -> Step<()> {
        let examples = &self.given.options.examples;
        self.given.context(budget).weights(examples)?;
        self.examples_known = examples.len();
        Ok(())
    }

    fn close_table(&mut self, budget: Budget) -> Step<()> {
        check_ending(&self.state.table, self.state.outgrown, self.given.max_states())?;
        let table = &mut self.state.table;
        let closed = self.strategy.close(table, &self.given.context(budget));
        // The table may have grown even if it is not closed yet.
        self.state.stats.states = table.prefixes.len();
        self.events.record_growth(&table.prefixes, &table.suffixes, self.state.stats);
        closed?;
        self.state.phase = Phase::Proposing;
        self.state.tests_at_surprise = self.state.stats.test_queries;
        self.proposal = None;
        Ok(())
    }

    fn build_hypothesis(&mut self, budget: Budget) -> Step<()> {
        let context = &self.given.context(budget);
        match self.strategy.hypothesis(&self.state.table, context)? {
            Realized::Automaton(automaton) => {
                self.state.stats.states = automaton.states();
                let automaton = Arc::new(automaton);
                let evaluator = Evaluator::new(automaton.clone());
                self.proposal = Some(Proposal { automaton, evaluator, checked: 0, suite: None });
            }
            Realized::Escapes(word) => {
                context.weight(&word)?;
                self.state.relearn(word);
            }
        }
        Ok(())
    }

    /// Puts the hypothesis to the teacher, or to a suite.
    fn open_round(&mut self) {
        self.state.stats.equivalence_queries += 1;
        if !self.checks_facts_now() {
            self.findings().evidence = Evidence::default();
        }
        if let Some(proposal) = &self.proposal {
            let event = Event::Hypothesis { hypothesis: proposal.automaton.clone(), basis: self.state.basis() };
            self.events.record(event, self.state.stats);
        }
        self.state.phase = match self.given.options.equivalence {
            Equivalence::Teacher => Phase::Asking,
            Equivalence::Testing(_) | Equivalence::Exhaustive { .. } => Phase::Testing(Cursor::default()),
        };
    }

    fn finish(&self, guarantee: Guarantee) -> Result<Question> {
        if !self.hypothesis().into_iter().flat_map(Automaton::weights).all(self.given.algebra.admits) {
            return Err(Code::NoNaturalAutomaton.because(
                "the target was learned over the integers, but no automaton with non-negative weights was found \
                 for it, and there may be none. The hypothesis is the minimal integer automaton.",
            ));
        }
        Ok(Question::Done(guarantee))
    }

    fn check_claim(&mut self, word: Word, budget: Budget) -> Step<()> {
        let context = &self.given.context(budget);
        if context.facts.get(&word).is_none() {
            let mut needed = vec![word.clone()];
            needed.extend(self.strategy.foresee(&self.state.table, &word, context)?);
            context.weights(&distinct(needed))?;
        }
        if !self.check(&[word], budget)? {
            self.state.mistaken = self.state.claimed.take();
        }
        Ok(())
    }

    /// Whether a fact that has not been checked yet refutes the hypothesis. The shortest is taken.
    fn check_facts(&mut self, budget: Budget) -> Step<bool> {
        let first = self.proposal.as_ref().map_or(0, |proposal| proposal.checked);
        let unchecked = self.strategy.unexplained(first, &self.given.context(budget));
        let mut words: Vec<Word> = unchecked.into_iter().map(|id| self.given.facts.word(id).to_vec()).collect();
        words.sort_by(|a, b| length_lex(a, b));
        for batch in words.chunks(CHECKED_AT_ONCE) {
            if self.check(batch, budget)? {
                return Ok(true);
            }
        }
        if let Some(proposal) = &mut self.proposal {
            proposal.checked = self.given.facts.len();
        }
        let passed = self.state.stats.test_queries.saturating_sub(self.state.tests_at_surprise);
        self.findings().evidence = self.given.tally.evidence(self.given.alphabet.len(), passed);
        Ok(false)
    }

    /// Goes back to learning if the hypothesis is wrong on one of `words`, and says whether it did.
    fn check(&mut self, words: &[Word], budget: Budget) -> Step<bool> {
        let answers = self.given.context(budget).weights(words)?;
        let Some(proposal) = &mut self.proposal else { return Ok(false) };
        let predictions = proposal.evaluator.weights(words, budget)?;
        for ((word, answer), predicted) in words.iter().zip(answers).zip(predictions) {
            if !(self.given.algebra.agree)(&proposal.automaton, word, &predicted, &answer) {
                self.credit(word, budget)?;
                self.events.record(Event::Counterexample { word: word.clone(), answer, predicted }, self.state.stats);
                self.state.relearn(word.clone());
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Asks the next batch of the suite, or accepts the hypothesis if none is left.
    fn test(&mut self, mut cursor: Cursor, budget: Budget) -> Step<()> {
        let questions = Questions { asked: self.state.stats.queries(), most: self.given.options.max_queries };
        let suite = Proposal::suite(&mut self.proposal, &self.given, &self.state, budget)?;
        match suite.next(&mut cursor, &|word| self.given.is_known(word), questions, budget)? {
            Outcome::Ask(batch) => {
                self.state.phase = Phase::Testing(cursor);
                self.state.ask(batch);
            }
            Outcome::Passed(guarantee) => self.state.phase = Phase::Accepted(guarantee),
        }
        Ok(())
    }

    /// If a test found the `counterexample`, later suites lean toward its kind.
    fn credit(&mut self, counterexample: &[Symbol], budget: Budget) -> Result<()> {
        if let Phase::Testing(cursor) = &self.state.phase {
            let suite = Proposal::suite(&mut self.proposal, &self.given, &self.state, budget)?;
            suite.credit(cursor, counterexample, &mut self.state.history);
            self.state.outgrown += u32::from(outgrows(&self.state.table, counterexample));
        }
        Ok(())
    }
}
