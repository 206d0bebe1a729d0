//! The most that one input may hold, and the most that one computation may take.

use clap::{Args, FromArgMatches};

use crate::error::{Code, Error, Result, quote};
use crate::semiring::largest_power;

/// Each field is a flag, so that its name, default and meaning are written once.
#[derive(Args, Clone, Copy, Debug)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Limits {
    /// Bytes in a request body or a file
    #[arg(long, env = "WFALEARN_MAX_BODY", default_value_t = 256 << 20, value_name = "N")]
    pub max_body: usize,
    /// Bytes in a WebSocket message
    #[arg(long, env = "WFALEARN_MAX_FRAME", default_value_t = 64 << 20, value_name = "N")]
    pub max_frame: usize,
    /// Nesting in JSON and DOT
    #[arg(long, env = "WFALEARN_MAX_DEPTH", default_value_t = 32, value_name = "N")]
    pub max_depth: u8,
    /// Symbols in a word
    #[arg(long, env = "WFALEARN_MAX_WORD", default_value_t = 100_000, value_name = "N")]
    pub max_word: usize,
    /// Symbols in an alphabet
    #[arg(long, env = "WFALEARN_MAX_ALPHABET", default_value_t = 10_000, value_name = "N")]
    pub max_alphabet: usize,
    /// States in an automaton that is read
    #[arg(long, env = "WFALEARN_MAX_INPUT_STATES", default_value_t = 1_000_000, value_name = "N")]
    pub max_input_states: u32,
    /// Characters in a weight, or bytes in an output
    #[arg(long, env = "WFALEARN_MAX_DIGITS", default_value_t = 100_000, value_name = "N")]
    pub max_digits: usize,
    /// The exponent in a weight such as 1e9
    #[arg(long, env = "WFALEARN_MAX_EXPONENT", default_value_t = 10_000, value_name = "N")]
    pub max_exponent: u64,
    /// The degree in a weight such as x^9
    #[arg(long, env = "WFALEARN_MAX_DEGREE", default_value_t = 10_000, value_name = "N")]
    pub max_degree: u64,
    /// Seconds of computing for one request
    #[arg(long, env = "WFALEARN_MAX_REQUEST_SECONDS", default_value_t = 60.0, value_name = "N")]
    pub max_request_seconds: f64,
    /// MiB that one computation may allocate
    #[arg(long, env = "WFALEARN_MAX_MEMORY", default_value_t = 2048, value_name = "N")]
    pub max_memory: u32,
}

impl Default for Limits {
    fn default() -> Self {
        let flags = Self::augment_args(clap::Command::new("limits")).mut_args(|flag| flag.env(None));
        Self::from_arg_matches(&flags.get_matches_from(["limits"])).expect("every limit has a default")
    }
}

/// The refusal for `what`, which is above the limit that `flag` sets.
pub(crate) fn exceeded(what: impl std::fmt::Display, flag: &str, most: impl std::fmt::Display) -> Error {
    Code::LimitExceeded.because(format!("{what}, above the limit --{flag} = {most}"))
}

fn at_most(count: usize, most: usize, what: &str, flag: &str) -> Result<()> {
    if count > most { Err(exceeded(format_args!("{count} {what}"), flag, most)) } else { Ok(()) }
}

impl Limits {
    pub fn body(&self, bytes: usize) -> Result<()> {
        at_most(bytes, self.max_body, "bytes", "max-body")
    }

    pub fn depth(&self, levels: usize) -> Result<()> {
        at_most(levels, self.max_depth.into(), "levels of nesting", "max-depth")
    }

    pub fn word(&self, symbols: usize) -> Result<()> {
        at_most(symbols, self.max_word, "symbols in a word", "max-word")
    }

    pub fn alphabet(&self, symbols: usize) -> Result<()> {
        at_most(symbols, self.max_alphabet, "symbols in the alphabet", "max-alphabet")
    }

    pub fn states(&self, states: usize) -> Result<()> {
        at_most(states, self.max_input_states as usize, "states", "max-input-states")
    }

    pub fn digits(&self, characters: usize) -> Result<()> {
        at_most(characters, self.max_digits, "characters in a weight", "max-digits")
    }

    pub fn output(&self, bytes: usize) -> Result<()> {
        at_most(bytes, self.max_digits, "bytes in an output", "max-digits")
    }

    /// Looks at the text alone, so that nothing large is expanded.
    pub fn number(&self, text: &str) -> Result<()> {
        self.digits(text.len())?;
        let above = |what, flag, most| Err(exceeded(format_args!("{} has {what}", quote(text)), flag, most));
        match largest_power(text) {
            (exponent, _) if exponent > self.max_exponent => {
                above("a large exponent", "max-exponent", self.max_exponent)
            }
            (_, degree) if degree > self.max_degree => above("a large degree", "max-degree", self.max_degree),
            // Many terms, each within the limit, may together expand beyond all bounds.
            (exponent, _) => self.digits((exponent as usize).saturating_mul(text.matches(['e', 'E']).count())),
        }
    }
}
