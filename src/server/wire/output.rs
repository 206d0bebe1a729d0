//! The flags or parameters that say how a model is to be written.

use crate::error::{Code, Result};
use crate::io::{Format, Hidden, Output};
use crate::limits::Limits;
use crate::model::{Model, Oracle};
use crate::named::Named;

/// What a picture may leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Sink,
    Loops,
    Unseen,
}

impl Named for Part {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Sink, "sink", "A machine's states that nothing leads out of, and the arrows into them"),
        (Self::Loops, "loops", "The arrows from a state to itself"),
        (Self::Unseen, "unseen", "The transitions that a fitted machine only guesses"),
    ];
}

impl Output {
    pub const JSON: Self = Self::plain(Format::Json);

    /// Only a picture may `hide` anything, because any other format must read back as the same automaton.
    pub fn new(format: Format, hide: &[Part]) -> Result<Self> {
        if !hide.is_empty() && format != Format::Svg {
            return Err(Code::InvalidRequest.because("hide is for a picture, so it needs the format \"svg\""));
        }
        let hidden = Hidden {
            sink: hide.contains(&Part::Sink),
            loops: hide.contains(&Part::Loops),
            unseen: hide.contains(&Part::Unseen),
        };
        Ok(Self { hidden, ..Self::plain(format) })
    }

    /// The names and values of the flags or parameters that ask for it.
    pub fn parameters(self) -> Vec<(&'static str, String)> {
        let parts =
            [(self.hidden.sink, Part::Sink), (self.hidden.loops, Part::Loops), (self.hidden.unseen, Part::Unseen)];
        let hidden: Vec<&str> =
            parts.into_iter().filter(|&(is_hidden, _)| is_hidden).map(|(_, part)| part.name()).collect();
        let mut parameters = vec![("format", self.format.name().to_owned())];
        if !hidden.is_empty() {
            parameters.push(("hide", hidden.join(",")));
        }
        parameters
    }
}

impl Format {
    pub(crate) fn is_json(self) -> bool {
        self.family() == Self::Json
    }

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::Json | Self::Matrices => "application/json",
            Self::Dot => "text/vnd.graphviz; charset=utf-8",
            Self::Svg => "image/svg+xml",
            Self::Python => "text/x-python; charset=utf-8",
            Self::C => "text/x-c; charset=utf-8",
            _ => "text/plain; charset=utf-8",
        }
    }
}

impl Model {
    /// As [`oracle`](Self::oracle), but it fails at an answer that is too long to be printed.
    pub(crate) fn oracle_within(&self, limits: Limits) -> Oracle {
        let kind = self.kind.clone();
        let mut oracle = self.oracle();
        Box::new(move |words, budget| {
            let answers = oracle(words, budget)?;
            answers.iter().try_for_each(|answer| kind.check_printable(answer, &limits))?;
            Ok(answers)
        })
    }
}
