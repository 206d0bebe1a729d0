//! The names of the formats.

use clap::ValueEnum;

use crate::error::{Code, Error, Result, quote, suggest};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// JSON, with a list of transitions
    Json,
    /// JSON, with one matrix a symbol
    Matrices,
    /// Graphviz
    Dot,
    /// AT&T text of any dialect. It is written as OpenFst reads it
    Att,
    /// OpenFst's symbol table for the AT&T text (written only)
    Symbols,
    /// A picture (written only)
    Svg,
    /// A module that defines weight(word) (written only)
    Python,
    /// ALMA's text (read only)
    Alma,
    /// AT&T text by OpenFst's rules
    Openfst,
    /// AT&T text by HFST's rules
    Hfst,
    /// AT&T text by foma's rules
    Foma,
    /// AT&T text by k2's rules (read only)
    K2,
    /// DOT by Vcsn's rules (read only)
    Vcsn,
    /// DOT by AALpy's rules (read only)
    Aalpy,
    /// DOT by LearnLib's rules (read only)
    Learnlib,
    /// DOT as OpenFst draws it (read only)
    Fstdraw,
}

impl Format {
    pub fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::Matrices)
    }

    /// The format that it is a dialect of, or itself.
    pub fn family(self) -> Self {
        match self {
            Self::Matrices => Self::Json,
            Self::Openfst | Self::Hfst | Self::Foma | Self::K2 => Self::Att,
            Self::Vcsn | Self::Aalpy | Self::Learnlib | Self::Fstdraw => Self::Dot,
            other => other,
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json | Self::Matrices => "application/json",
            Self::Dot => "text/vnd.graphviz; charset=utf-8",
            Self::Svg => "image/svg+xml",
            Self::Python => "text/x-python; charset=utf-8",
            _ => "text/plain; charset=utf-8",
        }
    }

    /// As a flag or a parameter gives it.
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub fn check_writable(self) -> Result<()> {
        match self {
            Self::Alma | Self::K2 | Self::Vcsn | Self::Aalpy | Self::Learnlib | Self::Fstdraw => Err(not_written(self)),
            _ => Ok(()),
        }
    }
}

pub(super) fn not_written(format: Format) -> Error {
    let instead = if format.family() == Format::Dot { "; \"dot\" writes DOT" } else { "" };
    Code::Unsupported.because(format!("the format {} is read, and not written{instead}", quote(&format.name())))
}

/// The variant that `name` names.
pub(crate) fn choice<T: ValueEnum>(name: &str) -> Result<T> {
    T::from_str(name, true).map_err(|_| {
        let names =
            T::value_variants().iter().filter_map(|variant| Some(variant.to_possible_value()?.get_name().to_owned()));
        Code::InvalidRequest.because(format!(
            "{} is unknown; {}",
            quote(name),
            suggest(name, &names.collect::<Vec<_>>())
        ))
    })
}
