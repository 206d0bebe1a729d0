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
use super::noise::Repeats;
use super::options::{Algorithm, Equivalence};
use super::question::{Guarantee, Halt, Question, Stats, Step};
use super::snapshot::{Findings, Phase, Snapshot};
use super::testing::{Cursor, Outcome, Questions, Suite};
use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::word::{Symbol, Word, total_length};

/// So many lone words are kept for the user.
const MOST_LONE: usize = 16;

pub(crate) struct Conversation<M: Method> {
    pub(super) given: Given,
    pub(super) method: M,
    state: Snapshot,
    /// `None` unless answers may be wrong.
    repeats: Option<Repeats>,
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
        Self {
            given,
            method,
            state,
            repeats: None,
            hypothesis: None,
            suite: None,
            examples_known: 0,
            events: EventLog::new(),
        }
    }

    /// From now on an answer is a vote, and a word may be asked again. There must be no facts yet.
    pub fn expect_errors(&mut self) {
        self.repeats = Some(Repeats::new(self.method.reading()));
    }

    /// Takes the printed `outputs` for `word`, or `None` if the black box cannot answer it.
    pub fn hear(&mut self, word: &[Symbol], outputs: Option<&[&str]>) -> Result<()> {
        let Self { given, method, .. } = self;
        let mut is_refused = outputs.is_none();
        if let Some(repeats) = &mut self.repeats {
            repeats.hear(word, outputs, method, given)?;
            is_refused = repeats.is_refused(word);
        } else if let Some(outputs) = outputs {
            method.record(given, word, outputs)?;
        }
        if is_refused && !method.is_known(word) {
            given.unanswerable.insert(word.to_vec());
        } else if !given.unanswerable.is_empty() {
            given.unanswerable.remove(word);
        }
        Ok(())
    }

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
        self.examples_known = 0;
    }

    pub fn set_limits(&mut self, max_states: usize, max_queries: u64) {
        self.given.max_states = max_states;
        self.given.options.max_queries = max_queries;
    }

    /// A model for a table that has not yet led to a hypothesis.
    pub fn draft(&mut self, budget: Budget) -> Result<Option<M::Model>> {
        if self.repeats.as_ref().is_some_and(|repeats| repeats.has_overturned(self.state.checks)) {
            return Ok(None);
        }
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

    /// Brings the snapshot up to the answers that have come.
    fn take_stock(&mut self) {
        match &self.repeats {
            None => self.state.open.retain(|word| !self.method.is_known(word) && self.given.can_ask(word)),
            Some(repeats) if self.state.asked => {
                self.state.open.clear();
                self.state.stats.repeats = repeats.count(&[]).1;
            }
            Some(_) => {}
        }
        self.state.noise = self.repeats.as_ref().map(|repeats| repeats.report().clone());
        self.state.stats.unanswerable = self.given.unanswerable.len() as u64;
        self.findings().is_constant = self.given.is_constant;
    }

    fn ask_for_facts(&mut self, words: Vec<Word>) -> Result<()> {
        self.given.check_askable(&words)?;
        match &self.repeats {
            Some(repeats) => self.state.ask(repeats.to_believe(&words, &self.given.alphabet)?),
            None => self.state.ask(words),
        }
        Ok(())
    }

    /// Makes `askings` the open question, and says whether there are any.
    fn asks(&mut self, askings: Vec<Word>) -> bool {
        self.state.ask(askings);
        !self.state.open.is_empty()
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
        let open = &self.state.open;
        let (new, repeats) = self.repeats.as_ref().map_or((open.len() as u64, 0), |repeats| repeats.count(open));
        let total = self.state.stats.queries() + new + repeats;
        let most = self.given.options.max_queries;
        if total > most {
            let detail = format!("the next question would make {total} words, above max_queries = {most}.");
            return Err(self.with_advice(Code::MaxQueries.because(detail)));
        }
        self.state.count(new, total_length(open));
        self.state.stats.repeats = repeats;
        self.state.asked = true;
        Ok(())
    }

    /// Moves on by one phase, or gives the question of this one.
    fn advance(&mut self, budget: Budget) -> Step<Option<Question>> {
        self.state.adapt(self.given.options.setup(self.given.alphabet.len()));
        if self.steadies_facts()? {
            return Ok(None);
        }
        if self.examples_known < self.given.options.examples.len() {
            self.method.require(self.given.askable(self.given.options.examples.clone()))?;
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
                Phase::Accepted(guarantee) => return self.conclude(&hypothesis, guarantee, budget),
            }
        }
        Ok(None)
    }

    /// Asks again what is in doubt among the facts, or drops a table that rests on a wrong one. Says whether it did.
    fn steadies_facts(&mut self) -> Result<bool> {
        let Some(repeats) = &mut self.repeats else { return Ok(false) };
        let shaky = repeats.to_steady(&self.given.alphabet)?;
        if !shaky.is_empty() {
            return Ok(self.asks(shaky));
        }
        let is_outdated = repeats.has_overturned(self.state.checks);
        let spot_check = repeats.to_spot_check(&mut self.state.checks, None, &self.state.surprises);
        if is_outdated {
            self.resume(self.state.emptied());
            self.take_stock();
        }
        Ok(self.asks(spot_check) || is_outdated)
    }

    /// Asks `words` again if states may not rest on them yet, and says whether it did.
    fn confirms(&mut self, words: &[Word]) -> Result<bool> {
        let Some(repeats) = &self.repeats else { return Ok(false) };
        let askings = repeats.to_confirm(words, &self.given.alphabet)?;
        Ok(self.asks(askings))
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
            let doubts = self.method.doubts(Scope { given: &self.given, budget })?;
            self.method.require(self.given.askable(doubts))?;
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
            needed.extend(self.given.askable(self.method.foresee(&self.state.table, &word, scope)?));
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
        let scope = Scope { given: &self.given, budget };
        if let Some(mistake) = self.method.unchecked_mistake(scope)? {
            self.learn_from(mistake, budget)?;
            return Ok(true);
        }
        if let Some(repeats) = &mut self.repeats {
            let askings = repeats.to_resolve(&mut self.method, scope)?;
            if self.asks(askings) {
                return Ok(true);
            }
        }
        let passed = self.state.stats.test_queries.saturating_sub(self.state.tests_at_surprise);
        let tally = self.repeats.as_ref().map_or(&self.given.tally, |repeats| &repeats.tally);
        self.findings().evidence = tally.evidence(self.given.alphabet.len(), passed);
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
    fn conclude(&mut self, hypothesis: &M::Model, guarantee: Guarantee, budget: Budget) -> Step<Option<Question>> {
        let scope = Scope { given: &self.given, budget };
        let rests_on_answers = matches!(guarantee, Guarantee::Tested | Guarantee::Bounded);
        let mut lone = if rests_on_answers { self.method.lone_words(&self.state.table, scope)? } else { Vec::new() };
        lone.retain(|word| self.method.is_known(word));
        self.state.accuracy = self.method.accuracy(&self.state.table, scope)?;
        if self.confirms(&lone)? {
            return Ok(None);
        }
        if let Some(repeats) = &self.repeats {
            let round = Some(self.state.stats.equivalence_queries);
            let spot_check = repeats.to_spot_check(&mut self.state.checks, round, &self.state.surprises);
            if self.asks(spot_check) {
                return Ok(None);
            }
        }
        lone.truncate(MOST_LONE);
        self.state.lone = lone;
        self.method.check_result(hypothesis)?;
        Ok(Some(Question::Done(guarantee)))
    }

    /// Asks the next batch of the suite, or accepts the hypothesis if none is left.
    fn test(&mut self, mut cursor: Cursor, budget: Budget) -> Step<()> {
        let stats = self.state.stats;
        let questions =
            Questions { asked: stats.queries(), most: self.given.options.max_queries.saturating_sub(stats.repeats) };
        let suite = self.take_suite(budget)?;
        let outcome = suite.next(&mut cursor, &|word| self.has_tried(word), questions, budget);
        self.suite = Some(suite);
        match outcome? {
            Outcome::Ask(mut batch) => {
                self.method.keep_in_range(&mut batch, budget)?;
                batch.retain(|word| !self.has_tried(word));
                self.state.phase = Phase::Testing(cursor);
                let words = self.method.lacking(batch);
                if self.has_sample() { self.state.ask(words) } else { self.ask_for_facts(words)? }
            }
            // A complete suite proves nothing if some of its words may have been left out.
            Outcome::Passed(_) if !self.given.unanswerable.is_empty() => {
                self.state.phase = Phase::Accepted(Guarantee::Tested)
            }
            Outcome::Passed(guarantee) => self.state.phase = Phase::Accepted(guarantee),
        }
        Ok(())
    }

    /// A wrong answer may hide a difference. A sample can afford that, and a complete suite cannot.
    fn has_sample(&self) -> bool {
        matches!(self.given.options.equivalence, Equivalence::Testing(_))
    }

    /// Whether `word` is no new test.
    fn has_tried(&self, word: &[Symbol]) -> bool {
        let has_votes = || self.has_sample() && self.repeats.as_ref().is_some_and(|repeats| repeats.has_answer(word));
        self.method.is_known(word) || !self.given.can_ask(word) || has_votes()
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
