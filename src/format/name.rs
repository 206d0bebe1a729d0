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
    /// AT&T text, as OpenFst reads it
    Att,
    /// OpenFst's symbol table for the AT&T text (written only)
    Symbols,
    /// A picture (written only)
    Svg,
    /// ALMA's text (read only)
    Alma,
}

impl Format {
    pub fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::Matrices)
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json | Self::Matrices => "application/json",
            Self::Dot => "text/vnd.graphviz; charset=utf-8",
            Self::Att | Self::Symbols | Self::Alma => "text/plain; charset=utf-8",
            Self::Svg => "image/svg+xml",
        }
    }

    /// As a flag or a parameter gives it.
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub fn check_writable(self) -> Result<()> {
        match self {
            Self::Alma => Err(not_written()),
            _ => Ok(()),
        }
    }
}

pub(super) fn not_written() -> Error {
    Code::Unsupported.because("ALMA's format is read, and not written")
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
