//! Learning a weighted automaton: the facts, the strategy that closes the table, and the hypothesis.

use std::sync::Arc;

use super::algebra::{Algebra, DEFAULT_MAX_STATES};
use super::context::Context;
use super::graph::state_graph;
use super::reference::Reference;
use super::strategy::Strategy;
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::explain::Effort;
use crate::learn::active::problem::Problem;
use crate::learn::active::table::ObservationTable;
use crate::learn::evidence::{Accuracy, Tally};
use crate::learn::experiment::{Basis, Conversation};
use crate::learn::method::{Method, Mistake, Proposed, Reading, Scope};
use crate::learn::options::{Algorithm, Equivalence, Options};
use crate::learn::question::{Question, Step};
use crate::learn::testing::{CompleteSuite, StateGraph, check_affordable};
use crate::model::weighted::equivalence::Wanted;
use crate::model::weighted::{Automaton, Evaluator, Minimal, Realized};
use crate::model::word::{Alphabet, Symbol, Word, WordMap, length_lex};

/// Known facts are checked this many at a time, so that an early counterexample saves the rest.
const CHECKED_AT_ONCE: usize = 64;
/// The search for a simpler result gets these operations, which are some milliseconds, and a few more for each symbol
/// that was asked.
const LEAST_POLISH: usize = 100_000;
const POLISH_A_SYMBOL: usize = 32;
const MOST_POLISH: usize = 900_000;

pub(crate) struct TableMethod<S: Semiring> {
    pub algebra: Algebra<S>,
    facts: WordMap<S::Weight>,
    strategy: Box<dyn Strategy<S>>,
    hypothesis: Option<Checked<S>>,
    pub reference: Option<Reference<S>>,
}

/// A hypothesis, and how far it has been checked.
struct Checked<S: Semiring> {
    automaton: Arc<Automaton<S>>,
    evaluator: Evaluator<S>,
    /// It fits the facts below this number.
    facts: usize,
}

impl<S: Semiring> Conversation<TableMethod<S>> {
    /// Fails if the semiring cannot support the options.
    pub fn weighted(algebra: Algebra<S>, alphabet: Alphabet, options: Options) -> Result<Self> {
        if let Equivalence::Exhaustive { max_states } = options.equivalence {
            if !algebra.promises.exhaustive {
                return Err(algebra.refusal("an exhaustive suite"));
            }
            // A hypothesis with all the states allowed has the smallest suite.
            let least = (max_states as u128).pow(2).saturating_mul(alphabet.len() as u128 + 1);
            check_affordable(least, max_states, options.max_queries)?;
        }
        let strategy = algebra.strategy(options.algorithm, alphabet.len());
        let default_max_states = algebra.default_max_states(options.algorithm);
        let method = TableMethod { algebra, facts: WordMap::default(), strategy, hypothesis: None, reference: None };
        Ok(Self::new(method, Problem::new(alphabet, options, default_max_states)?))
    }

    pub fn set_reference(&mut self, reference: &Automaton<S>, budget: Budget) -> Result<()> {
        let algebra = &self.method.algebra;
        let reference = Arc::new(reference.over(&self.problem.alphabet));
        let basis = match &algebra.minimal {
            Some(minimize) => {
                let Minimal { prefixes, suffixes, .. } = minimize(&reference, budget)?;
                Basis { prefixes, suffixes }
            }
            None => Self::learned_basis(algebra, &reference, budget)?,
        };
        self.method.reference = Some(Reference::new(reference, basis));
        Ok(())
    }

    /// The table that learning `automaton` ends with, or has when it meets a limit.
    fn learned_basis(algebra: &Algebra<S>, automaton: &Arc<Automaton<S>>, budget: Budget) -> Result<Basis> {
        let mut pupil = Self::weighted(algebra.clone(), automaton.alphabet().clone(), Options::default())?;
        let mut evaluator = Evaluator::new(automaton.clone());
        while pupil.snapshot().mistaken.is_none() {
            match pupil.step(budget) {
                Ok(Question::Membership(words)) => {
                    for (word, weight) in words.iter().zip(evaluator.weights(&words, budget)?) {
                        pupil.observe(word, weight)?;
                    }
                }
                Ok(Question::Equivalence) if let Some(hypothesis) = pupil.hypothesis() => {
                    let Some(word) = algebra.compare([hypothesis, automaton], Wanted::Any, budget)? else { break };
                    pupil.refute(&word)?;
                }
                _ => break,
            }
        }
        // A table that a spent budget has cut short is not to be kept.
        budget.check()?;
        Ok(pupil.snapshot().basis())
    }

    /// A second, different weight for a word is refused.
    pub fn observe(&mut self, word: &[Symbol], weight: S::Weight) -> Result<()> {
        self.method.insert(&mut self.problem, word, weight)
    }
}

impl<S: Semiring> TableMethod<S> {
    fn insert(&mut self, problem: &mut Problem, word: &[Symbol], weight: S::Weight) -> Result<()> {
        problem.alphabet.check(word)?;
        match self.facts.insert(word, weight.clone()) {
            None => {
                problem.tally.add(word);
                problem.is_constant = problem.is_constant && *self.facts.value(0) == weight;
            }
            Some(known) if known == weight => {}
            Some(known) => {
                let old = self.algebra.semiring.print(&known);
                let new = self.algebra.semiring.print(&weight);
                self.facts.insert(word, known);
                let word = problem.alphabet.show(word);
                return Err(Code::ConflictingAnswer.because(format!("{word} has the weight {old}, and now {new}")));
            }
        }
        Ok(())
    }

    /// Whether `answer` is what the hypothesis has `predicted` for `word`, as far as the answers are exact.
    fn agrees(&self, word: &[Symbol], predicted: &S::Weight, answer: &S::Weight) -> bool {
        let is_equal = |hypothesis: &Checked<S>| (self.algebra.agree)(&hypothesis.automaton, word, predicted, answer);
        self.hypothesis.as_ref().is_some_and(is_equal) || self.strategy.tolerates(word, answer)
    }

    fn predict(&mut self, words: &[Word], budget: Budget) -> Result<Vec<S::Weight>> {
        match &mut self.hypothesis {
            Some(hypothesis) => hypothesis.evaluator.weights(words, budget),
            None => Ok(Vec::new()),
        }
    }
}

impl<S: Semiring> Method for TableMethod<S> {
    type Model = Automaton<S>;
    type Answer = S::Weight;

    const LARGEST_DEFAULT_LIMIT: usize = DEFAULT_MAX_STATES;

    fn reading(&self) -> Reading {
        self.algebra.tolerance.map_or(Reading::Whole, |tolerance| Reading::Number { tolerance })
    }

    fn record(&mut self, problem: &mut Problem, word: &[Symbol], outputs: &[&str]) -> Result<()> {
        let weight = self.algebra.semiring.parse(outputs[0])?;
        self.insert(problem, word, weight)
    }

    fn forget(&mut self, problem: &mut Problem) {
        self.facts = WordMap::default();
        self.strategy = self.algebra.strategy(problem.options.algorithm, problem.alphabet.len());
        self.hypothesis = None;
        problem.tally = Tally::default();
        problem.is_constant = true;
    }

    fn is_known(&self, word: &[Symbol]) -> bool {
        self.facts.get(word).is_some()
    }

    fn close(&mut self, table: &mut ObservationTable, scope: Scope) -> Step<()> {
        self.strategy.close(table, &Context::new(&self.algebra.semiring, &self.facts, scope))
    }

    fn propose(&mut self, table: &ObservationTable, scope: Scope) -> Step<Proposed<Automaton<S>>> {
        let context = &Context::new(&self.algebra.semiring, &self.facts, scope);
        match self.strategy.hypothesis(table, context)? {
            Realized::Automaton(automaton) => {
                let automaton = Arc::new(automaton);
                let evaluator = Evaluator::new(automaton.clone());
                self.hypothesis = Some(Checked { automaton: automaton.clone(), evaluator, facts: 0 });
                Ok(Proposed::Hypothesis { states: automaton.states(), model: automaton })
            }
            Realized::Escapes(word) => {
                context.weight(&word)?;
                Ok(Proposed::Relearn(Some(word)))
            }
        }
    }

    fn doubts(&mut self, scope: Scope) -> Step<Vec<Word>> {
        let mut doubts = self.strategy.fresh_words();
        if let (Some(reference), Some(hypothesis)) = (&mut self.reference, &mut self.hypothesis) {
            doubts.extend(reference.doubts(&self.algebra, &mut hypothesis.evaluator, &self.facts, scope.budget)?);
        }
        Ok(doubts)
    }

    fn foresee(&mut self, table: &ObservationTable, counterexample: &[Symbol], scope: Scope) -> Step<Vec<Word>> {
        self.strategy.foresee(table, counterexample, &Context::new(&self.algebra.semiring, &self.facts, scope))
    }

    fn mistake(&mut self, words: &[Word], scope: Scope) -> Step<Option<Mistake<S::Weight>>> {
        let answers = Context::new(&self.algebra.semiring, &self.facts, scope).weights(words)?;
        let predictions = self.predict(words, scope.budget)?;
        for ((word, answer), predicted) in words.iter().zip(answers).zip(predictions) {
            if !self.agrees(word, &predicted, &answer) {
                return Ok(Some(Mistake { word: word.clone(), answer, predicted }));
            }
        }
        Ok(None)
    }

    fn unchecked_mistake(&mut self, scope: Scope) -> Step<Option<Mistake<S::Weight>>> {
        let first = self.hypothesis.as_ref().map_or(0, |hypothesis| hypothesis.facts);
        let unchecked = self.strategy.unexplained(first, &Context::new(&self.algebra.semiring, &self.facts, scope));
        let mut words: Vec<Word> = unchecked.into_iter().map(|id| self.facts.word(id).to_vec()).collect();
        words.sort_by(|a, b| length_lex(a, b));
        for batch in words.chunks(CHECKED_AT_ONCE) {
            if let Some(mistake) = self.mistake(batch, scope)? {
                return Ok(Some(mistake));
            }
        }
        if let Some(hypothesis) = &mut self.hypothesis {
            hypothesis.facts = self.facts.len();
        }
        Ok(None)
    }

    fn fits(&mut self, words: &[Word], answers: &[Vec<&str>], budget: Budget) -> Result<Vec<bool>> {
        let mut fits = Vec::new();
        for ((word, outputs), predicted) in words.iter().zip(answers).zip(self.predict(words, budget)?) {
            fits.push(self.agrees(word, &predicted, &self.algebra.semiring.parse(outputs[0])?));
        }
        Ok(fits)
    }

    fn lone_words(&mut self, table: &ObservationTable, scope: Scope) -> Step<Vec<Word>> {
        self.strategy.lone_words(table, &Context::new(&self.algebra.semiring, &self.facts, scope))
    }

    fn accuracy(&mut self, table: &ObservationTable, scope: Scope) -> Step<Option<Accuracy>> {
        Ok(self.strategy.accuracy(table, &Context::new(&self.algebra.semiring, &self.facts, scope))?)
    }

    fn keep_in_range(&self, tests: &mut [Word], budget: Budget) -> Result<()> {
        for (step, word) in tests.iter_mut().enumerate() {
            budget.tick(step)?;
            word.truncate(self.strategy.length_in_range(word));
        }
        Ok(())
    }

    fn graph(&self, automaton: &Automaton<S>, table: &ObservationTable, budget: Budget) -> Result<StateGraph> {
        state_graph(automaton, table, budget)
    }

    fn complete_suite(
        &self,
        automaton: &Automaton<S>,
        table: &ObservationTable,
        max_states: usize,
        scope: Scope,
    ) -> Result<CompleteSuite> {
        let symbols = scope.problem.alphabet.len();
        match &self.algebra.minimal {
            // A complete suite needs an invertible block, which the paper's table need not be.
            Some(minimize) if scope.problem.options.algorithm == Algorithm::Paper => {
                let minimal = minimize(automaton, scope.budget)?;
                Ok(CompleteSuite::of_block(&minimal.prefixes, &minimal.suffixes, symbols, max_states))
            }
            _ => Ok(CompleteSuite::of_block(&table.prefixes, &table.suffixes, symbols, max_states)),
        }
    }

    fn polish(&self, automaton: &Automaton<S>, scope: Scope) -> Result<Option<(Automaton<S>, usize)>> {
        if scope.problem.options.algorithm == Algorithm::Paper {
            return Ok(None);
        }
        let operations = LEAST_POLISH + POLISH_A_SYMBOL * scope.problem.tally.symbols as usize;
        let polished = self.algebra.simplified(automaton, &Effort::new(operations.min(MOST_POLISH), scope.budget))?;
        let states = polished.as_ref().map(Automaton::states);
        Ok(polished.zip(states))
    }

    fn check_result(&self, automaton: &Automaton<S>) -> Result<()> {
        if !automaton.weights().all(self.algebra.admits) {
            return Err(Code::NoNaturalAutomaton.because(
                "the target was learned over the integers, but no automaton with non-negative weights was found \
                 for it, and there may be none. The hypothesis is the minimal integer automaton.",
            ));
        }
        Ok(())
    }

    fn draft(&mut self, table: &ObservationTable, scope: Scope) -> Step<Option<Automaton<S>>> {
        self.strategy.draft(table, &Context::new(&self.algebra.semiring, &self.facts, scope))
    }

    fn resume(&mut self) {
        self.hypothesis = None;
    }

    fn likely_cause(&self, problem: &Problem) -> String {
        self.algebra.likely_cause(problem.options.algorithm)
    }
}
