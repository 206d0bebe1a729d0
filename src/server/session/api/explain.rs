//! Explains a registered automaton, or a session's hypothesis.

use crate::error::Result;
use crate::io::Output;
use crate::model::Model;
use crate::server::session::runtime::Service;
use crate::server::wire::{ExplanationView, write_inner_machine};

/// The model that a request is about.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Automaton(&'a str),
    /// The hypothesis of a round, or the latest.
    Session(&'a str, Option<i64>),
}

impl Service {
    pub async fn explanation(&self, subject: Subject<'_>) -> Result<ExplanationView> {
        let model = self.subject(subject).await?;
        self.compute(move |reader| ExplanationView::of(&model, reader.budget)).await
    }

    pub async fn inner_machine(&self, subject: Subject<'_>, output: Output) -> Result<String> {
        let model = self.subject(subject).await?;
        self.compute(move |reader| write_inner_machine(&model, output, reader)).await
    }

    pub(super) async fn subject(&self, subject: Subject<'_>) -> Result<Model> {
        match subject {
            Subject::Automaton(id) => Ok(self.registered(id).await?.1),
            Subject::Session(id, round) => self.hypothesis_model(id, round).await,
        }
    }
}
