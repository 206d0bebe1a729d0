//! The one error type: a stable code for programs and a sentence for people.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request was refused, or why learning stopped.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{detail}")]
#[non_exhaustive]
pub struct Error {
    /// What kind of error this is.
    pub code: Code,
    /// The place, the value and what would be right.
    pub detail: String,
}

/// The kinds of [`Error`]. The API writes them in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Code {
    /// The input is not well-formed JSON, DOT, AT&T or ALMA text.
    Malformed,
    /// A field is missing, unknown or of the wrong shape.
    InvalidRequest,
    /// No such semiring, or a table that breaks a law.
    InvalidSemiring,
    /// The text is not a weight of the semiring.
    InvalidWeight,
    /// The symbol is not in the alphabet.
    UnknownSymbol,
    /// The state is not declared.
    UnknownState,
    /// The semiring or the format cannot do this.
    Unsupported,
    /// The input or the result is larger than a limit of the server.
    LimitExceeded,
    /// One request needed more computing time than it may have.
    TimeLimit,
    /// One computation needed more memory than it may have.
    MemoryLimit,
    /// The computation was cancelled.
    Cancelled,
    /// The hypothesis would have more states than the session allows.
    MaxStates,
    /// The session would ask more words than it may.
    MaxQueries,
    /// The session has used its computing time.
    MaxSeconds,
    /// The exhaustive suite has more words than the session may ask.
    SuiteTooLarge,
    /// There is an integer automaton, but none with non-negative weights was found.
    NoNaturalAutomaton,
    /// Floating-point answers cannot be fitted to the tolerance.
    Precision,
    /// The word already has another weight.
    ConflictingAnswer,
    /// The answer is for an equivalence question that is not open.
    StaleRound,
    /// The session's teacher is the server, so it takes no answers.
    NotTeacher,
    /// The session has no hypothesis yet.
    NoHypothesis,
    /// No such automaton, session or route.
    NotFound,
    /// The route does not take this method.
    MethodNotAllowed,
    /// The token is missing or wrong.
    Unauthorized,
    /// The request's `Origin` or `Host` is foreign.
    Forbidden,
    /// The database or the server cannot do this now. Try again.
    Unavailable,
    /// The black box of the command line failed.
    CommandFailed,
    /// A fault in wfalearn.
    Internal,
    /// The session has no such ticket, or has it for another word.
    UnknownTicket,
    /// The learner needs a word that the black box cannot answer.
    Unanswerable,
    /// Answers to the same word differ too often for any to be believed.
    TooNoisy,
    /// The black box now gives other answers than it did.
    SystemChanged,
    /// Three servers in a row ended while they computed the session.
    Crashed,
    /// The `Idempotency-Key` was first sent with another request.
    KeyReused,
    /// The state that an input leads to varies, so no Mealy machine fits.
    Nondeterministic,
    /// The answers look random, as those of a hash do that is not linear.
    NotLinear,
    /// No model of the kind fits the sample.
    NoFit,
    /// The sample is too small to tell a model from chance.
    TooFew,
}

impl Code {
    /// An error of this kind.
    pub fn because(self, detail: impl Into<String>) -> Error {
        Error { code: self, detail: detail.into() }
    }

    /// Whether it says that a run has met one of its limits.
    pub(crate) fn is_run_limit(self) -> bool {
        matches!(self, Self::MaxStates | Self::MaxQueries | Self::MaxSeconds)
    }
}

impl Error {
    /// Names the place where the error was found.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        self.detail = format!("{place}: {}", self.detail);
        self
    }
}

/// A message shows this many characters of a user's text, and this many choices.
const LONGEST_QUOTE: usize = 80;
const MOST_LISTED: usize = 14;
// Edit distance is quadratic, so the search for a near choice is bounded.
const LONGEST_COMPARED: usize = 64;
const MOST_COMPARED: usize = 1000;

/// Users' text for a message: quoted, escaped and cut short.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{:?}… ({} bytes)", &text[..end], text.len()),
        None => format!("{text:?}"),
    }
}

/// The choice that `wrong` is a slip of the hand for, if there is one.
pub(crate) fn nearest<'a, T: AsRef<str>>(wrong: &str, choices: &'a [T]) -> Option<&'a str> {
    let short = |text: &str| text.len() <= LONGEST_COMPARED;
    let (distance, choice) = choices
        .iter()
        .take(MOST_COMPARED)
        .map(AsRef::as_ref)
        .filter(|choice| short(choice) && short(wrong))
        .map(|choice| (strsim::damerau_levenshtein(&wrong.to_lowercase(), &choice.to_lowercase()), choice))
        .min()?;
    (distance <= 2 && 2 * distance < wrong.chars().count()).then_some(choice)
}

/// Says what would be right in place of `wrong`: the nearest choice, or the first few.
pub(crate) fn suggest<T: AsRef<str>>(wrong: &str, choices: &[T]) -> String {
    if let Some(choice) = nearest(wrong, choices) {
        return format!("did you mean {}?", quote(choice));
    }
    if choices.is_empty() {
        return "there is none to choose from".into();
    }
    let listed: Vec<String> = choices.iter().take(MOST_LISTED).map(|choice| quote(choice.as_ref())).collect();
    format!("expected one of {}{}", listed.join(", "), if choices.len() > MOST_LISTED { ", …" } else { "" })
}

/// Such as "1 word" or "1,212 words".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    let mut digits = count.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Such as "line 7", or "lines 7 and 19". There is at least one.
pub(crate) fn name_lines(lines: &[usize]) -> String {
    const MOST_NAMED: usize = 20;
    let mut named: Vec<String> = lines.iter().take(MOST_NAMED).map(usize::to_string).collect();
    if lines.len() > MOST_NAMED {
        named.push(format!("{} more", lines.len() - MOST_NAMED));
    }
    let last = named.pop().unwrap_or_default();
    if named.is_empty() { format!("line {last}") } else { format!("lines {} and {last}", named.join(", ")) }
}
