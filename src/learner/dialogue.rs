//! The dialogue between a learner and its teacher.
//!
//! Invariant: a step that is interrupted, or repeated before its question is answered, changes
//! nothing that matters; and no result contradicts a known fact.

use std::sync::Arc;

use super::advice::advise;
use super::event::{Event, EventLog};
use super::options::{Algorithm, Equivalence, Options};
use super::question::{Guarantee, Halt, Question, Stats, Step};
use super::snapshot::{Phase, Snapshot};
use super::testing::{Cursor, DeadEnds, Outcome, Suite, TestWords, check_affordable};
use super::weighted::{Algebra, Context, Strategy};
use crate::automaton::{Automaton, Evaluator, Realized};
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::semiring::Semiring;
use crate::word::{Alphabet, Symbol, Word, WordMap, distinct, length_lex};

/// Known facts are checked this many at a time, so that an early counterexample saves the rest.
const CHECKED_AT_ONCE: usize = 64;

/// A learner that is driven step by step. [`learn`](crate::learn) drives one for you.
pub struct Learner<S: Semiring> {
    given: Given<S>,
    state: Snapshot,
    strategy: Box<dyn Strategy<S>>,
    proposal: Option<Proposal<S>>,
    pub(crate) events: EventLog<Arc<Automaton<S>>, S::Weight>,
}

/// What comes from the user and the teacher. A strategy reads it, and changes none of it.
struct Given<S: Semiring> {
    algebra: Algebra<S>,
    alphabet: Alphabet,
    options: Options,
    facts: WordMap<S::Weight>,
}

/// A hypothesis, and what has been computed from it.
struct Proposal<S: Semiring> {
    automaton: Arc<Automaton<S>>,
    evaluator: Evaluator<S>,
    /// It fits the facts below this number.
    checked: usize,
    tests: Option<Arc<TestWords>>,
}

impl<S: Semiring> Given<S> {
    fn context<'a>(&'a self, budget: Budget<'a>) -> Context<'a, S> {
        let max_states = self.options.max_states.unwrap_or(self.algebra.default_max_states(self.options.algorithm));
        Context { semiring: &self.algebra.semiring, alphabet: &self.alphabet, facts: &self.facts, max_states, budget }
    }
}

impl<S: Semiring> Learner<S> {
    /// Fails if the semiring cannot support the options.
    pub fn new(algebra: impl Into<Algebra<S>>, alphabet: Alphabet, options: Options) -> Result<Self> {
        let algebra = algebra.into();
        if let Equivalence::Exhaustive { max_states } = options.equivalence {
            if !algebra.promises.exhaustive {
                return Err(algebra.refusal("an exhaustive suite"));
            }
            check_affordable(max_states, alphabet.len(), options.max_queries)?;
        }
        Ok(Self {
            strategy: algebra.strategy(options.algorithm, alphabet.len()),
            given: Given { algebra, alphabet, options, facts: WordMap::default() },
            state: Snapshot::new(Stats::default()),
            proposal: None,
            events: EventLog::new(),
        })
    }

    /// Records a weight, asked for or not. A second, different weight for a word is refused.
    pub fn observe(&mut self, word: &[Symbol], weight: S::Weight) -> Result<()> {
        let Given { algebra, alphabet, facts, .. } = &mut self.given;
        alphabet.check(word)?;
        let Some(known) = facts.insert(word, weight.clone()).filter(|known| *known != weight) else { return Ok(()) };
        let old = algebra.semiring.print(&known);
        let new = algebra.semiring.print(&weight);
        facts.insert(word, known);
        Err(Code::ConflictingAnswer.because(format!("{} has the weight {old}, and now {new}", alphabet.show(word))))
    }

    /// Computes until there is a question. After a limit or a spent budget, it can be called again.
    pub fn step(&mut self, budget: Budget) -> Result<Question> {
        self.state.open.retain(|word| self.given.facts.get(word).is_none());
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

    /// Its state as text, without the facts.
    pub fn save(&self) -> String {
        serde_json::to_string(&self.state).expect("a snapshot is plain data")
    }

    /// Goes on from what [`save`](Self::save) wrote. The same facts must be observed again.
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

    pub(crate) fn set_options(&mut self, options: Options) {
        self.given.options = options;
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
        let Given { algebra, options, .. } = &self.given;
        advise(error, &algebra.semiring.name(), algebra.promises, options.algorithm)
    }

    fn count_open_question(&mut self) -> Result<()> {
        let open = self.state.open.len() as u64;
        let total = self.state.stats.queries() + open;
        let most = self.given.options.max_queries;
        if total > most {
            let detail = format!("the next question would make {total} words, above max_queries = {most}.");
            return Err(self.with_advice(Code::MaxQueries.because(detail)));
        }
        *self.state.counter() += open;
        self.state.asked = true;
        Ok(())
    }

    /// Moves on by one phase, or gives the question of this one.
    fn advance(&mut self, budget: Budget) -> Step<Option<Question>> {
        if matches!(self.state.phase, Phase::Learning) {
            self.close_table(budget)?;
        } else if self.proposal.is_none() {
            self.build_hypothesis(budget)?;
        } else if let Some(word) = self.state.claimed.clone() {
            self.check_claim(word, budget)?;
        } else if !(self.checks_facts_now() && self.check_facts(budget)?) {
            match self.state.phase {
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

    fn close_table(&mut self, budget: Budget) -> Step<()> {
        let table = &mut self.state.table;
        let closed = self.strategy.close(table, &self.given.context(budget));
        // The table may have grown even if it is not closed yet.
        self.state.stats.states = table.prefixes.len();
        self.events.record_growth(&table.prefixes, &table.suffixes, self.state.stats);
        closed?;
        self.state.phase = Phase::Proposing;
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
                self.proposal = Some(Proposal { automaton, evaluator, checked: 0, tests: None });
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
        Ok(false)
    }

    /// Goes back to learning if the hypothesis is wrong on one of `words`, and says whether it did.
    fn check(&mut self, words: &[Word], budget: Budget) -> Step<bool> {
        let answers = self.given.context(budget).weights(words)?;
        let Some(proposal) = &mut self.proposal else { return Ok(false) };
        let predictions = proposal.evaluator.weights(words, budget)?;
        for ((word, answer), predicted) in words.iter().zip(answers).zip(predictions) {
            if !(self.given.algebra.agree)(&proposal.automaton, word, &predicted, &answer) {
                self.events.record(Event::Counterexample { word: word.clone(), answer, predicted }, self.state.stats);
                self.state.relearn(word.clone());
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Asks the next batch of the suite, or accepts the hypothesis if none is left.
    fn test(&mut self, mut cursor: Cursor, budget: Budget) -> Step<()> {
        let words = self.test_words(budget)?;
        let is_known = |word: &[Symbol]| self.given.facts.get(word).is_some();
        let suite = Suite { words: &words, options: &self.given.options, is_known: &is_known };
        match suite.next(&mut cursor, budget)? {
            Outcome::Ask(batch) => {
                self.state.phase = Phase::Testing(cursor);
                self.state.ask(batch);
            }
            Outcome::Passed(guarantee) => self.state.phase = Phase::Accepted(guarantee),
        }
        Ok(())
    }

    fn test_words(&mut self, budget: Budget) -> Result<Arc<TestWords>> {
        let proposal = self.proposal.as_mut().ok_or_else(|| Code::NoHypothesis.because("there is nothing to test"))?;
        if let Some(words) = &proposal.tests {
            return Ok(words.clone());
        }
        let Given { algebra, alphabet, options, .. } = &self.given;
        let table = &self.state.table;
        let words = match (&algebra.minimal, options.equivalence, options.algorithm) {
            // A complete suite needs an invertible block, which the paper's table need not be.
            (Some(minimal), Equivalence::Exhaustive { .. }, Algorithm::Paper) => {
                let minimal = minimal(&proposal.automaton, budget)?;
                TestWords::new(&minimal.prefixes, &minimal.suffixes, alphabet.len(), None)
            }
            _ => {
                let dead_ends = DeadEnds::guess(table, &self.given.context(budget))?;
                TestWords::new(&table.prefixes, &table.suffixes, alphabet.len(), dead_ends)
            }
        };
        Ok(proposal.tests.insert(Arc::new(words)).clone())
    }
}
