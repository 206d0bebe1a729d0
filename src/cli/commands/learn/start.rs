//! Turns the flags into a new session, or into a patch of a stored one.

use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;

use super::flags::Learn;
use super::head_start::HeadStart;
use crate::cli::backend::Backend;
use crate::cli::input::file_name;
use crate::error::{Code, Result};
use crate::io::json::{SemiringJson, ShapeJson, semiring_text, to_json};
use crate::learn::Algorithm;
use crate::model::machine::MachineKind;
use crate::model::word::Alphabet;
use crate::model::{Model, ModelKind, ModelType};
use crate::server::wire::{
    EquivalencePatch, LimitsPatch, Mask, NewSession, Patch, SampleView, Status, TestingPatch, check_maskable,
};

/// A session that is named after its command gets this many characters of it.
const LONGEST_NAME: usize = 200;

/// All that can be checked before a database is opened.
pub(super) enum Start {
    /// The two models and the sample are stored first, and the `request` gets their ids.
    New {
        request: Box<NewSession>,
        target: Option<Box<Model>>,
        reference: Option<Box<Model>>,
        sample: Option<Box<HeadStart>>,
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
        let read = |path: &Option<PathBuf>| path.as_deref().map(|path| self.input.model(path)).transpose();
        let target = read(&self.file)?;
        let reference = read(&self.reference)?;
        let alphabet = self.alphabet()?.or_else(|| Some(target.as_ref().or(reference.as_ref())?.alphabet().clone()));
        let sample = self.head_start(alphabet.as_ref())?;
        let (mut kind, alphabet) = match &target {
            Some(target) => (target.kind.clone(), target.alphabet().clone()),
            None => self.subject(alphabet, reference.as_ref(), sample.as_ref().map(|sample| &sample.view))?,
        };
        if let Some(tolerance) = self.tolerance {
            kind = kind.with_tolerance(tolerance).map_err(|error| error.at("--tolerance"))?;
        }
        let (width, bits) = (self.width.map(|width| width as usize), self.bits.map(|bits| bits as u32));
        kind = ShapeJson { width, fields: self.fields.clone(), bits }.apply_to(kind)?;
        self.print.output()?.format.check_fits(&kind).map_err(|error| error.at("--format"))?;
        let mask = Mask::new(&self.mask)?;
        check_maskable(&mask, &kind, target.is_some())?;
        let mut patch = self.patch(&alphabet)?;
        if target.is_none() {
            self.program.check(kind.model(), alphabet.names())?;
            patch.equivalence.get_or_insert(EquivalencePatch::Testing(TestingPatch::default()));
        }
        let request = NewSession {
            name: Some(self.session_name()),
            automaton: None,
            reference: None,
            sample: None,
            kind,
            alphabet,
            algorithm: self.algorithm.unwrap_or(Algorithm::Fast),
            mask,
            patch,
            observations: Vec::new(),
        };
        let [target, reference] = [target, reference].map(|model| model.map(Box::new));
        Ok(Start::New { request: request.into(), target, reference, sample: sample.map(Box::new) })
    }

    /// The kind and the alphabet of a black box. What the flags leave open is as in the `reference`, or else in the
    /// `sample`.
    fn subject(
        &self,
        alphabet: Option<Alphabet>,
        reference: Option<&Model>,
        sample: Option<&SampleView>,
    ) -> Result<(ModelKind, Alphabet)> {
        let of_sample = sample.map(SampleView::kind_with_a_teacher).filter(|kind| !kind.is_auto());
        let kind = match (self.input.model.and_then(ModelType::machine), &self.input.semiring) {
            (Some(machine), None) => machine.into(),
            (Some(_), Some(_)) => {
                return Err(Code::InvalidRequest.because("a machine's outputs are text, so it takes no --semiring"));
            }
            (None, Some(text)) => self.kind(text)?,
            (None, None) => match reference {
                Some(reference) => reference.kind.of_finals(),
                None if let Some(kind) = of_sample => kind,
                None if self.outliers => MachineKind::Moore.into(),
                None if self.program.connect.is_empty() && self.program.reset.is_none() => ModelKind::auto(),
                None => MachineKind::Mealy.into(),
            },
        };
        let alphabet = alphabet.or_else(|| Alphabet::new(&sample?.alphabet).ok());
        let missing = "a black box needs its symbols, such as --alphabet HELLO,DATA or --chars 0-9";
        Ok((kind, alphabet.ok_or_else(|| Code::InvalidRequest.because(missing))?))
    }

    pub(super) async fn start(&self, backend: &Backend, start: Start) -> Result<Started> {
        let (mut request, target, reference, sample) = match start {
            Start::Resume { id } => return self.resume(backend, id).await,
            Start::New { request, target, reference, sample } => (*request, target, reference, sample),
        };
        let mut registered = Vec::new();
        for (field, model) in [(&mut request.automaton, target), (&mut request.reference, reference)] {
            if let Some(model) = model {
                registered.push(field.insert(backend.register(*model).await?).clone());
            }
        }
        if let Some(sample) = sample {
            request.sample = Some(backend.add_sample(sample.text, sample.query).await?.id);
        }
        let sample = request.sample.clone();
        let created = backend.create(request).await;
        // The session keeps them for as long as it needs them.
        for id in registered {
            backend.unregister(&id).await?;
        }
        if let Some(id) = sample {
            backend.delete_sample(&id).await?;
        }
        Ok(Started { id: created?, done_after: None, lacked_answers: false })
    }

    async fn resume(&self, backend: &Backend, id: String) -> Result<Started> {
        let session = backend.session(&id, Duration::ZERO).await?;
        if session.fit.is_some() {
            return Err(Code::InvalidRequest.because("the session fits a sample; `wfalearn fit --resume` takes it"));
        }
        let kind = self.input.semiring.as_ref().map(|text| self.kind(text)).transpose()?;
        let kind = kind.filter(|kind| !(session.auto && kind.is_auto()));
        check_unchanged("semiring", kind.map(|kind| SemiringJson::of(kind.written())), &session.semiring)?;
        check_unchanged("algorithm", self.algorithm, &session.algorithm)?;
        check_unchanged("model", self.input.model, &session.model)?;
        check_unchanged("mask", Some(self.mask.clone()).filter(|mask| !mask.is_empty()), &session.mask)?;
        if let Some(machine) = session.model.machine() {
            self.print.output()?.format.check_fits(&machine.into())?;
        }
        let patch = match self.alphabet()? {
            Some(alphabet) => {
                self.program.check(session.model, alphabet.names())?;
                Patch { alphabet: Some(alphabet.names().to_vec()), ..self.patch(&alphabet)? }
            }
            None => self.patch(&Alphabet::new(&session.alphabet)?)?,
        };
        backend.resume(&id, patch).await?;
        let done_after = (session.status == Status::Done).then(|| session.stats.queries());
        Ok(Started { id, done_after, lacked_answers: session.stopped_for(Code::Unanswerable) })
    }

    /// A flag that is not given is left out, so that a server that does not know it takes the request.
    fn patch(&self, alphabet: &Alphabet) -> Result<Patch> {
        let Self { max_states, max_queries, max_seconds, tests, max_length, seed, effort, seconds, .. } = *self;
        let testing = TestingPatch { tests, max_length, seed, effort, seconds };
        let equivalence = match self.exhaustive {
            Some(max_states) => Some(EquivalencePatch::Exhaustive { max_states }),
            None => (testing != TestingPatch::default()).then_some(EquivalencePatch::Testing(testing)),
        };
        Ok(Patch {
            limits: LimitsPatch {
                max_states,
                max_queries,
                max_seconds,
                keep_growing: self.keep_growing.then_some(true),
            },
            equivalence,
            examples: self.examples(alphabet)?,
            alphabet: None,
            unreliable: self.unreliable.then_some(true),
            outliers: self.outliers.then_some(true),
        })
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

    fn kind(&self, semiring: &str) -> Result<ModelKind> {
        semiring_text(semiring, self.input.reader()).and_then(ModelKind::new).map_err(|error| error.at("--semiring"))
    }
}

fn check_unchanged<T: PartialEq + Serialize>(flag: &str, given: Option<T>, stored: &T) -> Result<()> {
    if given.is_some_and(|given| given != *stored) {
        let detail = format!("--{flag}: the session has {}, which cannot change", to_json(stored));
        return Err(Code::InvalidRequest.because(detail));
    }
    Ok(())
}
