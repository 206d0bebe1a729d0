//! Explains a registered automaton, or a session's hypothesis.

use crate::catalog::Model;
use crate::error::{Code, Result};
use crate::io::{self, Output, Reader};
use crate::server::session::runtime::Service;

/// What is to be explained.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Automaton(&'a str),
    /// The hypothesis of a round, or the latest.
    Session(&'a str, Option<i64>),
}

impl Service {
    pub async fn explanation(&self, subject: Subject<'_>) -> Result<String> {
        let model = self.subject(subject).await?;
        self.compute(move |reader| Ok(io::explain(&model, reader.budget)?.to_string())).await
    }

    pub async fn inner_machine(&self, subject: Subject<'_>, output: Output) -> Result<String> {
        let model = self.subject(subject).await?;
        self.compute(move |reader| write_inner_machine(&model, output, reader)).await
    }

    async fn subject(&self, subject: Subject<'_>) -> Result<Model> {
        match subject {
            Subject::Automaton(id) => Ok(self.registered(id).await?.1),
            Subject::Session(id, round) => {
                let document = self.hypothesis_document(id, round).await?;
                self.compute(move |reader| Model::new(document, reader.budget)).await
            }
        }
    }
}

pub(crate) fn write_inner_machine(model: &Model, output: Output, reader: Reader) -> Result<String> {
    let Some(inner) = model.explain(reader.budget)?.machine else {
        let detail = "no machine was found whose outputs, added up, multiplied or the last of them, give the weights";
        return Err(Code::Unsupported.because(detail));
    };
    output.write(&inner.model.document(reader.budget)?, reader)
}
