//! Turns the flags into a new session, or into a patch of a stored one.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};

use super::flags::Learn;
use crate::budget::Budget;
use crate::catalog::{Model, ModelKind, ModelType};
use crate::cli::backend::Backend;
use crate::cli::input::file_name;
use crate::error::{Code, Result};
use crate::io::Format;
use crate::io::json::{SemiringJson, semiring_text};
use crate::server::session::Status;

/// A session that is named after its command gets this many characters of it.
const LONGEST_NAME: usize = 200;

/// All that can be checked before a database is opened.
pub(super) enum Start {
    New {
        body: Value,
        /// Each is registered, and its id is put in the field of `body` that it comes with.
        automata: Vec<(&'static str, String)>,
    },
    Resume {
        id: String,
    },
}

pub(super) struct Started {
    pub id: String,
    /// The questions that it had asked, if it was done before.
    pub done_after: Option<u64>,
    /// Whether it had stopped for want of an answer.
    pub lacked_answers: bool,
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
        self.add_unreliable(&mut body);
        let read = |path: &Option<PathBuf>| path.as_deref().map(|path| self.input.model(path)).transpose();
        let target = read(&self.file)?;
        let reference = read(&self.reference)?;
        let (kind, alphabet) = match &target {
            Some(target) => (target.kind.clone(), target.alphabet().names().to_vec()),
            None => self.subject(reference.as_ref())?,
        };
        self.print.output()?.format.check_fits(&kind).map_err(|error| error.at("--format"))?;
        body["examples"] = json!(self.examples(&alphabet)?);
        if target.is_none() {
            self.program.check(kind.model(), &alphabet)?;
            if body["equivalence"].is_null() {
                body["equivalence"] = json!({"mode": "testing"});
            }
            // A server of 0.1.0 knows no `model`, and is sent none for a weighted automaton.
            match kind.model() {
                ModelType::Weighted => body["semiring"] = json!(SemiringJson(kind.written())),
                machine => body["model"] = json!(machine),
            }
            body["alphabet"] = json!(alphabet);
        }
        let mut automata = Vec::new();
        for (field, model) in [("automaton", target), ("reference", reference)] {
            if let Some(model) = model {
                automata.push((field, Format::Json.write(&model.document(Budget::unlimited())?)?));
            }
        }
        Ok(Start::New { body, automata })
    }

    /// The kind and the alphabet of a black box. What the flags leave open is as in the `reference`.
    fn subject(&self, reference: Option<&Model>) -> Result<(ModelKind, Vec<String>)> {
        let kind = match (self.input.model.filter(|model| model.machine().is_some()), &self.input.semiring) {
            (Some(machine), None) => ModelKind::named(machine.name())?,
            (Some(_), Some(_)) => {
                return Err(Code::InvalidRequest.because("a machine's outputs are text, so it takes no --semiring"));
            }
            (None, Some(text)) => self.kind(text).map_err(|error| error.at("--semiring"))?,
            (None, None) => match reference {
                Some(reference) => reference.kind.clone(),
                None if self.program.connect.is_empty() && self.program.reset.is_none() => ModelKind::named("auto")?,
                None => ModelKind::named("mealy")?,
            },
        };
        let alphabet = self.alphabet()?.or_else(|| Some(reference?.alphabet().names().to_vec()));
        let missing = "a black box needs its symbols, such as --alphabet HELLO,DATA or --chars 0-9";
        Ok((kind, alphabet.ok_or_else(|| Code::InvalidRequest.because(missing))?))
    }

    pub(super) async fn start(&self, backend: &Backend, start: Start) -> Result<Started> {
        let (mut body, automata) = match start {
            Start::Resume { id } => return self.resume(backend, id).await,
            Start::New { body, automata } => (body, automata),
        };
        let mut registered = Vec::new();
        for (field, automaton) in automata {
            let id = backend.register(automaton).await?;
            body[field] = id.as_str().into();
            registered.push(id);
        }
        let created = backend.create(body).await;
        // The session keeps them for as long as it needs them.
        for id in registered {
            backend.unregister(&id).await?;
        }
        Ok(Started { id: created?, done_after: None, lacked_answers: false })
    }

    async fn resume(&self, backend: &Backend, id: String) -> Result<Started> {
        let session = backend.session(&id, Duration::ZERO).await?;
        let semiring = self.semiring()?.filter(|semiring| !(session.auto && semiring == "auto"));
        check_unchanged("semiring", semiring, &session.semiring)?;
        check_unchanged("algorithm", self.algorithm.clone().map(Value::from), &json!(session.algorithm))?;
        check_unchanged("model", self.input.model.map(|model| json!(model)), &json!(session.model))?;
        if session.model.machine().is_some() {
            self.print.output()?.format.check_fits(&ModelKind::named(session.model.name())?)?;
        }
        let alphabet = self.alphabet()?;
        if let Some(alphabet) = &alphabet {
            self.program.check(session.model, alphabet)?;
        }
        let mut patch = json!({
            "limits": self.limits(),
            "equivalence": self.equivalence(),
            "examples": self.examples(alphabet.as_ref().unwrap_or(&session.alphabet))?,
            "alphabet": alphabet,
        });
        self.add_unreliable(&mut patch);
        backend.resume(&id, patch).await?;
        let done_after = (session.status == Status::Done).then(|| session.stats.queries());
        Ok(Started { id, done_after, lacked_answers: session.stopped_for(Code::Unanswerable) })
    }

    /// A server of 0.1.0 does not know the field, so it is sent only if it is set.
    fn add_unreliable(&self, body: &mut Value) {
        if self.unreliable {
            body["unreliable"] = true.into();
        }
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
        Ok(Some(json!(SemiringJson(kind.written()))))
    }

    fn session_name(&self) -> String {
        match (&self.name, &self.file) {
            (Some(name), _) => name.clone(),
            (None, Some(file)) => file_name(file),
            (None, None) => {
                let parts = [self.program.connect.clone(), self.program.command_line()].concat();
                parts.join(" ").chars().take(LONGEST_NAME).collect()
            }
        }
    }

    pub(super) fn kind(&self, semiring: &str) -> Result<ModelKind> {
        ModelKind::new(semiring_text(semiring, self.input.reader())?)
    }
}

fn check_unchanged(flag: &str, given: Option<Value>, stored: &Value) -> Result<()> {
    if given.is_some_and(|given| given != *stored) {
        return Err(Code::InvalidRequest.because(format!("--{flag}: the session has {stored}, which cannot change")));
    }
    Ok(())
}
