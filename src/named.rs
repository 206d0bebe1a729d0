//! Enums whose variants a user chooses by name.

#[cfg(feature = "server")]
use crate::error::{Code, Result, quote, suggest};

pub(crate) trait Named: Copy + PartialEq + 'static {
    /// Each variant, with its name and a line of help.
    const ALL: &[(Self, &str, &str)];

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|(variant, ..)| *variant == self).map_or("", |(_, name, _)| name)
    }

    /// The variant with this name, in either case.
    #[cfg(feature = "server")]
    fn named(text: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|(_, name, _)| name.eq_ignore_ascii_case(text));
        found.map(|(variant, ..)| *variant).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|(_, name, _)| *name).collect();
            Code::InvalidRequest.because(format!("{} is unknown; {}", quote(text), suggest(text, &names)))
        })
    }
}
