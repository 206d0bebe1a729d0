//! The most that one input may hold, and the most that one computation may take.

use crate::algebra::semiring::largest_power;
use crate::ceiling::process_ceiling;
use crate::error::{Code, Error, Result, quote};

/// A session's facts are held several times over while it loads, so they get only this part of what the process may
/// use. One computation gets the second part.
#[cfg(feature = "server")]
const PARTS_FOR_FACTS: u64 = 8;
const PARTS_FOR_A_COMPUTATION: u64 = 2;
/// A word, or a table, is held this many times on its way into a reply.
#[cfg(feature = "server")]
const COPIES_OF_A_REPLY: usize = 4;

/// Each field is a flag of the command, so that its name and meaning are written once.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "server", derive(clap::Args), command(next_help_heading = "Limits"))]
#[cfg_attr(not(feature = "server"), expect(dead_code, reason = "two of them are about requests"))]
pub(crate) struct Limits {
    /// Bytes in a request body or a file
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_BODY", default_value_t = Limits::DEFAULT.max_body, value_name = "N"))]
    pub max_body: usize,
    /// Bytes in a WebSocket message
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_FRAME", default_value_t = Limits::DEFAULT.max_frame, value_name = "N"))]
    pub max_frame: usize,
    /// Nesting in JSON and DOT
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_DEPTH", default_value_t = Limits::DEFAULT.max_depth, value_name = "N"))]
    pub max_depth: u8,
    /// Symbols in a word
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_WORD", default_value_t = Limits::DEFAULT.max_word, value_name = "N"))]
    pub max_word: usize,
    /// Symbols in an alphabet
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_ALPHABET", default_value_t = Limits::DEFAULT.max_alphabet, value_name = "N"))]
    pub max_alphabet: usize,
    /// Bytes in a symbol
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_SYMBOL", default_value_t = Limits::DEFAULT.max_symbol, value_name = "N"))]
    pub max_symbol: usize,
    /// States in an automaton that is read
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_INPUT_STATES", default_value_t = Limits::DEFAULT.max_input_states, value_name = "N"))]
    pub max_input_states: u32,
    /// Characters in a weight, or bytes in an output
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_DIGITS", default_value_t = Limits::DEFAULT.max_digits, value_name = "N"))]
    pub max_digits: usize,
    /// The exponent in a weight such as 1e9
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_EXPONENT", default_value_t = Limits::DEFAULT.max_exponent, value_name = "N"))]
    pub max_exponent: u64,
    /// The degree in a weight such as x^9
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_DEGREE", default_value_t = Limits::DEFAULT.max_degree, value_name = "N"))]
    pub max_degree: u64,
    /// Seconds of computing for one request
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_REQUEST_SECONDS", default_value_t = Limits::DEFAULT.max_request_seconds, value_name = "N"))]
    pub max_request_seconds: f64,
    /// MiB that one computation may allocate, and that the facts of one session may take
    #[cfg_attr(feature = "server", arg(long, env = "WFALEARN_MAX_MEMORY", default_value_t = Limits::DEFAULT.max_memory, value_name = "N"))]
    pub max_memory: u32,
}

impl Limits {
    pub const DEFAULT: Self = Self {
        max_body: 256 << 20,
        max_frame: 64 << 20,
        max_depth: 32,
        max_word: 100_000,
        max_alphabet: 10_000,
        max_symbol: 65_536,
        max_input_states: 1_000_000,
        max_digits: 100_000,
        max_exponent: 10_000,
        max_degree: 10_000,
        max_request_seconds: 60.0,
        max_memory: 2048,
    };
}

/// The refusal for `what`, which is above the limit that `flag` sets.
pub(crate) fn exceeded(what: impl std::fmt::Display, flag: &str, most: impl std::fmt::Display) -> Error {
    Code::LimitExceeded.because(format!("{what}, above the limit --{flag} = {most}"))
}

fn at_most(count: usize, most: usize, what: &str, flag: &str) -> Result<()> {
    if count > most { Err(exceeded(format_args!("{count} {what}"), flag, most)) } else { Ok(()) }
}

#[derive(Clone, Copy)]
pub(crate) struct MemoryLimit {
    bytes: u64,
    /// What the process may use, if the limit comes from that and not from the flag.
    ceiling: Option<u64>,
}

impl MemoryLimit {
    pub fn check(self, what: &str, bytes: usize) -> Result<()> {
        if (bytes as u64) < self.bytes {
            return Ok(());
        }
        let most = self.bytes >> 20;
        Err(Code::MemoryLimit.because(match self.ceiling {
            None => format!("{what} needs more memory, above the limit --max-memory = {most} MiB"),
            Some(ceiling) => format!(
                "{what} needs more memory than {most} MiB, which is its share of the {} MiB that the process may use",
                ceiling >> 20
            ),
        }))
    }
}

impl Limits {
    /// The bytes that one computation may allocate.
    pub fn computation_memory(&self) -> MemoryLimit {
        self.memory(PARTS_FOR_A_COMPUTATION)
    }

    /// The bytes that the facts of one session may take.
    #[cfg(feature = "server")]
    pub fn facts_memory(&self) -> MemoryLimit {
        self.memory(PARTS_FOR_FACTS)
    }

    fn memory(&self, parts: u64) -> MemoryLimit {
        let flag = u64::from(self.max_memory) << 20;
        match process_ceiling().filter(|ceiling| ceiling / parts < flag) {
            Some(ceiling) => MemoryLimit { bytes: ceiling / parts, ceiling: Some(ceiling) },
            None => MemoryLimit { bytes: flag, ceiling: None },
        }
    }

    /// Fails if `what`, which is part of a reply and cannot be cut, is too large to be built.
    #[cfg(feature = "server")]
    pub fn reply(&self, what: &str, bytes: usize) -> Result<()> {
        self.computation_memory().check(what, bytes.saturating_mul(COPIES_OF_A_REPLY))
    }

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

    pub fn symbol(&self, name: &str) -> Result<()> {
        at_most(name.len(), self.max_symbol, "bytes in a symbol", "max-symbol")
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
