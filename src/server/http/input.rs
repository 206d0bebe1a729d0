//! The parts of a request, each refused with a problem of ours if it is wrong.

use std::sync::Arc;
use std::time::Duration;

use axum::body::HttpBody;
use axum::extract::{FromRequest, FromRequestParts, Path, Query, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderName, StatusCode};
use axum::response::{IntoResponse, Response};
use futures_util::{FutureExt, StreamExt};

use super::reply::problem;
use crate::error::{Code, Error, Result, quote, suggest};
use crate::io::SampleHints;
use crate::io::{Format, Output};
use crate::named::Named;
use crate::server::session::{Page, QuestionRequest, Service};
use crate::server::store::Receipt;
use crate::server::wire::HINT_PARAMETERS;
use crate::server::wire::{Part, Status};

/// The longest pause within a body.
const PATIENCE: Duration = Duration::from_secs(60);
/// A week.
const LONGEST_WAIT: f64 = 604_800.0;

const DEFAULT_WAIT: Duration = Duration::from_secs(20);
/// How long the rest of a body that is too large is read and thrown away.
const DRAIN: Duration = Duration::from_secs(10);
const DEFAULT_PAGE: usize = 100;
const LARGEST_PAGE: usize = 100_000;

const LONGEST_KEY: usize = 255;
pub(super) const IDEMPOTENCY_KEY: HeaderName = HeaderName::from_static("idempotency-key");

pub(super) type Shared = State<Arc<Service>>;

pub(super) struct Id(pub String);

impl<S: Send + Sync> FromRequestParts<S> for Id {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let path = Path::from_request_parts(parts, state).await;
        path.map(|Path(id)| Self(id)).map_err(|_| Code::NotFound.because("the id is not text"))
    }
}

/// The `Idempotency-Key` of a request, if it has one, and its path and query.
pub(super) struct Idempotency(Option<(String, String)>);

impl<S: Sync> FromRequestParts<S> for Idempotency {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let Some(key) = parts.headers.get(IDEMPOTENCY_KEY) else { return Ok(Self(None)) };
        let Some(key) = key.to_str().ok().filter(|key| (1..=LONGEST_KEY).contains(&key.len())) else {
            let detail = format!("Idempotency-Key: expected 1 to {LONGEST_KEY} ASCII characters, such as a UUID");
            return Err(Code::InvalidRequest.because(detail));
        };
        let target = format!("{}?{}", parts.uri.path(), parts.uri.query().unwrap_or_default());
        Ok(Self(Some((key.into(), target))))
    }
}

impl Idempotency {
    pub fn receipt(self, body: &[u8]) -> Option<Receipt> {
        self.0.map(|(key, target)| tokio::task::block_in_place(|| Receipt::new(key, &target, body)))
    }
}

/// The body, whatever its content type.
pub(super) struct Body(pub Vec<u8>);

impl FromRequest<Arc<Service>> for Body {
    type Rejection = Response;

    async fn from_request(request: Request, service: &Arc<Service>) -> Result<Self, Response> {
        let cut = || Code::Malformed.because("the body ended early").into_response();
        let announced = request.body().size_hint().lower() as usize;
        let mut chunks = request.into_body().into_data_stream();
        let mut bytes = Vec::new();
        loop {
            if let Err(error) = service.limits.body(announced.max(bytes.len())) {
                // Many clients read no reply until they have sent everything.
                let drain = tokio::time::timeout(DRAIN, chunks.all(|chunk| std::future::ready(chunk.is_ok())));
                tokio::spawn(drain.map(drop).boxed());
                return Err(problem(StatusCode::PAYLOAD_TOO_LARGE, error.at("the body")));
            }
            match tokio::time::timeout(PATIENCE, chunks.next()).await.map_err(|_| cut())? {
                Some(chunk) => bytes.extend_from_slice(&chunk.map_err(|_| cut())?),
                None => return Ok(Self(bytes)),
            }
        }
    }
}

pub(super) struct Params(Vec<(String, String)>);

impl<S: Sync> FromRequestParts<S> for Params {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        Query::try_from_uri(&parts.uri)
            .map(|Query(pairs)| Self(pairs))
            .map_err(|error| Code::Malformed.because(error.body_text()))
    }
}

impl Params {
    pub fn only(&self, known: &[&str]) -> Result<()> {
        match self.0.iter().find(|(name, _)| !known.contains(&name.as_str())) {
            Some((name, _)) => Err(Code::InvalidRequest.because(format!(
                "unknown parameter {}; {}",
                quote(name),
                suggest(name, known)
            ))),
            None => Ok(()),
        }
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.0.iter().rfind(|(key, _)| key == name).map(|(_, value)| value.clone())
    }

    pub fn read<T>(&self, name: &str, expected: &str, read: impl FnOnce(&str) -> Option<T>) -> Result<Option<T>> {
        let wrong =
            |text: &str| Code::InvalidRequest.because(format!("?{name}: expected {expected}, not {}", quote(text)));
        self.text(name).map(|text| read(&text).ok_or_else(|| wrong(&text))).transpose()
    }

    pub fn whole(&self, name: &str, least: i64) -> Result<Option<i64>> {
        let expected = format!("a whole number from {least} to 2^53");
        self.read(name, &expected, |text| text.parse().ok().filter(|value| (least..=1 << 53).contains(value)))
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        Ok(self.read(name, "true or false", |text| text.parse().ok())?.unwrap_or(false))
    }

    pub fn count(&self, name: &str, least: i64) -> Result<Option<usize>> {
        Ok(self.whole(name, least)?.map(|count| count as usize))
    }

    pub fn round(&self) -> Result<Option<i64>> {
        self.whole("round", 1)
    }

    pub fn status(&self, allowed: &[Status]) -> Result<Option<Status>> {
        let names: Vec<&str> = allowed.iter().map(|status| status.name()).collect();
        self.read("status", &names.join(" or "), |text| allowed.iter().copied().find(|status| status.name() == text))
    }

    pub fn seconds(&self, name: &str) -> Result<Option<Duration>> {
        let seconds = |text: &str| text.parse::<f64>().ok().filter(|seconds| seconds.is_finite() && *seconds >= 0.0);
        Ok(self
            .read(name, "a number of seconds", seconds)?
            .map(|seconds| Duration::from_secs_f64(seconds.abs().min(LONGEST_WAIT))))
    }

    pub fn choice<T: Named>(&self, name: &str) -> Result<Option<T>> {
        self.text(name).map(|text| T::named(&text)).transpose().map_err(|error| error.at(format_args!("?{name}")))
    }

    /// From `format` and `hide`.
    pub fn output(&self) -> Result<Output> {
        let hide = self.text("hide").unwrap_or_default();
        let parts = hide.split(',').filter(|part| !part.is_empty()).map(Part::named).collect::<Result<Vec<_>>>();
        Output::new(self.choice("format")?.unwrap_or(Format::Json), &parts.map_err(|error| error.at("?hide"))?)
    }

    /// A larger limit than the largest page gives that page.
    pub fn sample_hints(&self) -> SampleHints {
        let [separator, trace_column, input_column, output_column, order_column] =
            HINT_PARAMETERS.map(|name| self.text(name));
        SampleHints { separator, trace_column, input_column, output_column, order_column, needs_answers: false }
    }

    pub fn page(&self) -> Result<Page> {
        Ok(Page {
            limit: self.count("limit", 1)?.unwrap_or(DEFAULT_PAGE).min(LARGEST_PAGE),
            cursor: self.whole("cursor", 0)?,
        })
    }

    pub fn question_request(&self) -> Result<QuestionRequest> {
        self.only(&["wait", "max", "lease", "format", "hide"])?;
        let output = self.output()?;
        output.format.check_writable().map_err(|error| error.at("?format"))?;
        Ok(QuestionRequest {
            wait: self.seconds("wait")?.unwrap_or(DEFAULT_WAIT),
            max: self.count("max", 1)?.unwrap_or(usize::MAX),
            lease: self.seconds("lease")?.filter(|lease| !lease.is_zero()),
            output,
        })
    }
}
