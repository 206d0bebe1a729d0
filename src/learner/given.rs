//! What a learner has from its user and its teacher. A strategy reads it, and changes none of it.

use super::evidence::Tally;
use super::options::{Algorithm, Equivalence, Options, Testing};
use super::testing::{CompleteSuite, History, Run, Sample, Suite, check_affordable};
use super::weighted::{Algebra, Context, Table, state_graph};
use crate::automaton::Automaton;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::semiring::Semiring;
use crate::word::{Alphabet, Symbol, WordMap};

pub(super) struct Given<S: Semiring> {
    pub algebra: Algebra<S>,
    pub alphabet: Alphabet,
    pub options: Options,
    pub facts: WordMap<S::Weight>,
    pub tally: Tally,
    /// Whether every answer so far is the same.
    pub is_constant: bool,
}

impl<S: Semiring> Given<S> {
    /// Fails if the semiring cannot support the options.
    pub fn new(algebra: Algebra<S>, alphabet: Alphabet, options: Options) -> Result<Self> {
        if let Equivalence::Exhaustive { max_states } = options.equivalence {
            if !algebra.promises.exhaustive {
                return Err(algebra.refusal("an exhaustive suite"));
            }
            check_affordable(max_states, alphabet.len(), options.max_queries)?;
        }
        for example in &options.examples {
            alphabet.check(example)?;
        }
        Ok(Self { algebra, alphabet, options, facts: WordMap::default(), tally: Tally::default(), is_constant: true })
    }

    pub fn observe(&mut self, word: &[Symbol], weight: S::Weight) -> Result<()> {
        self.alphabet.check(word)?;
        match self.facts.insert(word, weight.clone()) {
            None => {
                self.tally.add(word);
                self.is_constant = self.is_constant && *self.facts.value(0) == weight;
            }
            Some(known) if known == weight => {}
            Some(known) => {
                let old = self.algebra.semiring.print(&known);
                let new = self.algebra.semiring.print(&weight);
                self.facts.insert(word, known);
                let word = self.alphabet.show(word);
                return Err(Code::ConflictingAnswer.because(format!("{word} has the weight {old}, and now {new}")));
            }
        }
        Ok(())
    }

    pub fn is_known(&self, word: &[Symbol]) -> bool {
        self.facts.get(word).is_some()
    }

    pub fn max_states(&self) -> usize {
        self.options.max_states.unwrap_or(self.algebra.default_max_states(self.options.algorithm))
    }

    pub fn context<'a>(&'a self, budget: Budget<'a>) -> Context<'a, S> {
        let semiring = &self.algebra.semiring;
        Context { semiring, alphabet: &self.alphabet, facts: &self.facts, max_states: self.max_states(), budget }
    }

    /// The suite of `automaton`, which is the hypothesis of `table`.
    pub fn suite(&self, automaton: &Automaton<S>, table: &Table, history: &History, budget: Budget) -> Result<Suite> {
        let symbols = self.alphabet.len();
        let testing = match self.options.equivalence {
            Equivalence::Testing(testing) => testing,
            Equivalence::Teacher | Equivalence::Exhaustive { .. } => Testing::default(),
        };
        let run = Run {
            testing,
            examples: &self.options.examples,
            history,
            longest_in_table: table.longest_word(),
            is_constant: self.is_constant,
        };
        // Over no symbols there is one word, and the table has it.
        let sample = if symbols > 0 { Some(Sample::new(state_graph(automaton, table, budget)?, &run)) } else { None };
        let Equivalence::Exhaustive { max_states } = self.options.equivalence else {
            return Ok(Suite::new(sample, None));
        };
        let complete = match &self.algebra.minimal {
            // A complete suite needs an invertible block, which the paper's table need not be.
            Some(minimize) if self.options.algorithm == Algorithm::Paper => {
                let minimal = minimize(automaton, budget)?;
                CompleteSuite::new(&minimal.prefixes, &minimal.suffixes, symbols, max_states)
            }
            _ => CompleteSuite::new(&table.prefixes, &table.suffixes, symbols, max_states),
        };
        Ok(Suite::new(sample, Some(complete)))
    }
}
