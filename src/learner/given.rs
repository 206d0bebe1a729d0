//! What a learner has from its user, and a count of what it has from its teacher.

use super::evidence::Tally;
use super::options::Options;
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
}
