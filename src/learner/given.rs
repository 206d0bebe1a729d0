//! What a learner has from its user, and a count of what it has from its teacher.

use super::evidence::Tally;
use super::method::{Method, Scope};
use super::options::{Equivalence, Options, Testing};
use super::snapshot::Snapshot;
use super::testing::{Run, Sample, Suite};
use crate::budget::Budget;
use crate::error::Result;
use crate::word::Alphabet;

pub(crate) struct Given {
    pub alphabet: Alphabet,
    pub options: Options,
    /// The limit of the options, or else the default.
    pub max_states: usize,
    pub tally: Tally,
    /// Whether every answer so far is the same.
    pub is_constant: bool,
}

impl Given {
    pub fn new(alphabet: Alphabet, options: Options, default_max_states: usize) -> Result<Self> {
        for example in &options.examples {
            alphabet.check(example)?;
        }
        let max_states = options.max_states.unwrap_or(default_max_states);
        Ok(Self { alphabet, options, max_states, tally: Tally::default(), is_constant: true })
    }

    /// The suite of `model`, which is the hypothesis that `method` has made of the table in `state`.
    pub fn suite<M: Method>(&self, method: &M, model: &M::Model, state: &Snapshot, budget: Budget) -> Result<Suite> {
        let testing = match self.options.equivalence {
            Equivalence::Testing(testing) => testing,
            Equivalence::Teacher | Equivalence::Exhaustive { .. } => Testing::default(),
        };
        let run = Run {
            testing,
            examples: &self.options.examples,
            history: &state.history,
            longest_in_table: state.table.longest_word(),
            is_constant: self.is_constant,
        };
        // Over no symbols there is one word, and the table has it.
        let sample = match self.alphabet.len() {
            0 => None,
            _ => Some(Sample::new(method.graph(model, &state.table, budget)?, &run)),
        };
        let Equivalence::Exhaustive { max_states } = self.options.equivalence else {
            return Ok(Suite::new(sample, None));
        };
        let complete = method.complete_suite(model, &state.table, max_states, Scope { given: self, budget })?;
        Ok(Suite::new(sample, Some(complete)))
    }
}
