//! The routes that score a file and that draw words, of an automaton and of a session.

use axum::extract::State;
use axum::response::Response;

use crate::error::{Code, Result};
use crate::server::http::input::{Body, Id, Params, Shared};
use crate::server::http::reply::json_reply;
use crate::server::session::{Service, Subject};
use crate::server::wire::{HINT_PARAMETERS, ScoreView};

const DEFAULT_COUNT: usize = 10;
const MOST_DRAWN: usize = 1_000_000;

pub(crate) async fn of_automaton(
    State(service): Shared,
    Id(id): Id,
    params: Params,
    Body(body): Body,
) -> Result<Response> {
    score(&service, Subject::Automaton(&id), &params, body).await
}

pub(crate) async fn of_session(
    State(service): Shared,
    Id(id): Id,
    params: Params,
    Body(body): Body,
) -> Result<Response> {
    score(&service, Subject::Session(&id, params.round()?), &params, body).await
}

pub(crate) async fn words_of_automaton(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    generate(&service, Subject::Automaton(&id), &params).await
}

pub(crate) async fn words_of_session(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    generate(&service, Subject::Session(&id, params.round()?), &params).await
}

fn own_parameters(subject: Subject) -> &'static [&'static str] {
    if matches!(subject, Subject::Session(..)) { &["round"] } else { &[] }
}

async fn score(service: &Service, subject: Subject<'_>, params: &Params, body: Vec<u8>) -> Result<Response> {
    params.only(&[&["limit"], &HINT_PARAMETERS[..], own_parameters(subject)].concat())?;
    let odd = params.count("limit", 0)?.unwrap_or(ScoreView::ODD_WORDS);
    service.score(subject, body, params.sample_hints(), odd).await.map(json_reply)
}

async fn generate(service: &Service, subject: Subject<'_>, params: &Params) -> Result<Response> {
    params.only(&[&["count", "seed"], own_parameters(subject)].concat())?;
    let count = params.count("count", 0)?.unwrap_or(DEFAULT_COUNT);
    if count > MOST_DRAWN {
        return Err(Code::LimitExceeded.because("?count: one request draws at most 1,000,000 words"));
    }
    service.generate(subject, count, params.whole("seed", 0)?.unwrap_or(0) as u64).await.map(json_reply)
}
