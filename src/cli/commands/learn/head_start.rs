//! Reads `--sample`.

use super::flags::Learn;
use crate::cli::input::{file_name, text_of};
use crate::cli::terminal::tell_evidence;
use crate::error::{Code, Result};
use crate::model::word::Alphabet;
use crate::server::wire::{FitModel, SampleQuery, SampleView};

/// A sample that has been read here, and is yet to be stored.
pub(super) struct HeadStart {
    pub text: String,
    pub query: SampleQuery,
    pub view: SampleView,
}

impl Learn {
    /// `alphabet` is the black box's, if that is known.
    pub(super) fn head_start(&self, alphabet: Option<&Alphabet>) -> Result<Option<HeadStart>> {
        let Some(path) = &self.sample else { return Ok(None) };
        let text = text_of(path, &self.input.limits)?;
        let hints = self.columns.hints(self.program.separator.as_deref().filter(|separator| *separator != " "));
        let mut query = SampleQuery {
            hints: alphabet.map_or(hints.clone(), |own| hints.for_alphabet(own)),
            ..SampleQuery::default()
        };
        let read =
            |query: &SampleQuery| query.read(String::new(), text.as_bytes(), self.input.reader()).map(|(view, _)| view);
        let mut view = read(&query).map_err(|error| error.at(file_name(path)))?;
        if view.model == FitModel::Checksum {
            // With a black box at hand, lines of digits are words and no frames.
            query.model = Some(FitModel::Distribution);
            view = read(&query)
                .map_err(|_| Code::InvalidRequest.because("frames are no head start; give them to `wfalearn fit`"))?;
        }
        tell_evidence(Some(&view.reading), &view.warnings);
        Ok(Some(HeadStart { text, query, view }))
    }
}
