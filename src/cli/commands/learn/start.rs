//! Turns the flags into a new session, or into a patch of a stored one.

use std::time::Duration;

use serde_json::{Value, json};

use super::flags::Learn;
use crate::budget::Budget;
use crate::catalog::Kind;
use crate::cli::backend::Backend;
use crate::cli::input::file_name;
use crate::error::{Code, Result};
use crate::format::Format;
use crate::format::json::{SemiringJson, semiring_text};
use crate::session::Status;

/// A session that is named after its command gets this many characters of it.
const LONGEST_NAME: usize = 200;

/// All that can be checked before a database is opened.
pub(super) enum Start {
    Command { body: Value },
    File { body: Value, automaton: String },
    Resume { id: String },
}

pub(super) struct Started {
    pub id: String,
    /// The questions that it had asked, if it was done before.
    pub done_after: Option<u64>,
}

impl Learn {
    pub(super) fn plan(&self) -> Result<Start> {
        if let Some(id) = &self.resume {
            return Ok(Start::Resume { id: id.clone() });
        }
        let mut body = json!({
            "name": self.session_name(),
            "algorithm": self.algorithm,
            "equivalence": self.equivalence(),
            "limits": self.limits(),
            "tolerance": self.tolerance,
        });
        if let Some(file) = &self.file {
            let document = self.input.model(file)?.document(Budget::unlimited())?;
            body["examples"] = json!(self.examples(&document.graph.alphabet)?);
            return Ok(Start::File { body, automaton: Format::Json.write(&document)? });
        }
        let (Some(semiring), Some(alphabet)) = (self.semiring()?, self.alphabet()?) else {
            return Err(Code::InvalidRequest
                .because("a command needs --semiring and --alphabet, such as --semiring integer --alphabet a,b"));
        };
        if body["equivalence"].is_null() {
            body["equivalence"] = json!({"mode": "testing"});
        }
        body["semiring"] = semiring;
        body["examples"] = json!(self.examples(&alphabet)?);
        body["alphabet"] = json!(alphabet);
        Ok(Start::Command { body })
    }

    pub(super) async fn start(&self, backend: &Backend, start: Start) -> Result<Started> {
        let id = match start {
            Start::Resume { id } => return self.resume(backend, id).await,
            Start::Command { body } => backend.create(body).await?,
            Start::File { mut body, automaton } => {
                let automaton = backend.register(automaton).await?;
                body["automaton"] = automaton.as_str().into();
                let created = backend.create(body).await;
                // The session keeps the automaton for as long as it needs it.
                backend.unregister(&automaton).await?;
                created?
            }
        };
        Ok(Started { id, done_after: None })
    }

    async fn resume(&self, backend: &Backend, id: String) -> Result<Started> {
        let session = backend.session(&id, Duration::ZERO).await?;
        check_unchanged("semiring", self.semiring()?, &session.semiring)?;
        check_unchanged("algorithm", self.algorithm.clone().map(Value::from), &json!(session.algorithm))?;
        let alphabet = self.alphabet()?;
        let patch = json!({
            "limits": self.limits(),
            "equivalence": self.equivalence(),
            "examples": self.examples(alphabet.as_ref().unwrap_or(&session.alphabet))?,
            "alphabet": alphabet,
        });
        backend.resume(&id, patch).await?;
        Ok(Started { id, done_after: (session.status == Status::Done).then(|| session.stats.queries()) })
    }

    fn limits(&self) -> Value {
        json!({"max_states": self.max_states, "max_queries": self.max_queries, "max_seconds": self.max_seconds})
    }

    /// Null if no flag names a way of testing.
    fn equivalence(&self) -> Value {
        match (self.exhaustive, self.tests.or(self.max_length).or(self.seed)) {
            (Some(states), _) => json!({"mode": "exhaustive", "max_states": states}),
            (None, Some(_)) => {
                json!({"mode": "testing", "tests": self.tests, "max_length": self.max_length, "seed": self.seed})
            }
            (None, None) => Value::Null,
        }
    }

    fn semiring(&self) -> Result<Option<Value>> {
        let Some(text) = &self.input.semiring else { return Ok(None) };
        let kind = self.kind(text).map_err(|error| error.at("--semiring"))?;
        Ok(Some(json!(SemiringJson(kind.spec()))))
    }

    fn alphabet(&self) -> Result<Option<Vec<String>>> {
        let Some(text) = &self.alphabet else { return Ok(None) };
        let listed: Vec<String> =
            serde_json::from_str(text).unwrap_or_else(|_| text.split(',').map(str::to_owned).collect());
        self.program.check(&listed)?;
        Ok(Some(listed))
    }

    fn session_name(&self) -> String {
        match (&self.name, &self.file) {
            (Some(name), _) => name.clone(),
            (None, Some(file)) => file_name(file),
            (None, None) => self.program.command_line().join(" ").chars().take(LONGEST_NAME).collect(),
        }
    }

    pub(super) fn kind(&self, semiring: &str) -> Result<Kind> {
        Kind::new(semiring_text(semiring, self.input.reader())?)
    }
}

fn check_unchanged(flag: &str, given: Option<Value>, stored: &Value) -> Result<()> {
    if given.is_some_and(|given| given != *stored) {
        return Err(Code::InvalidRequest.because(format!("--{flag}: the session has {stored}, which cannot change")));
    }
    Ok(())
}
