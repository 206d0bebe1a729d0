//! The routes under `/v1/samples`, and those of a session that fits one.

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;

use crate::error::Result;
use crate::server::http::input::{Body, Id, Idempotency, Params, Shared};
use crate::server::http::reply::{created, json_reply};
use crate::server::wire::{HINT_PARAMETERS, SampleQuery};

pub(crate) async fn add(
    State(service): Shared,
    params: Params,
    key: Idempotency,
    Body(body): Body,
) -> Result<Response> {
    params.only(&[&["model", "notation"], &HINT_PARAMETERS[..]].concat())?;
    let query = SampleQuery {
        model: params.choice("model")?,
        notation: params.choice("notation")?,
        hints: params.sample_hints(),
    };
    let receipt = key.receipt(&body);
    Ok(created("samples", service.add_sample(body, query, receipt).await?))
}

pub(crate) async fn list(State(service): Shared, params: Params) -> Result<Response> {
    params.only(&["limit", "cursor"])?;
    service.samples(params.page()?).await.map(json_reply)
}

pub(crate) async fn read(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["limit"])?;
    service.sample(&id, params.count("limit", 0)?).await.map(json_reply)
}

pub(crate) async fn delete(State(service): Shared, Id(id): Id) -> Result<StatusCode> {
    service.delete_sample(&id).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub(crate) async fn of_session(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["limit"])?;
    service.sample_of_session(&id, params.count("limit", 0)?).await.map(json_reply)
}

pub(crate) async fn seal(State(service): Shared, Id(id): Id, Body(body): Body) -> Result<Response> {
    service.seal(&id, body).await.map(json_reply)
}
