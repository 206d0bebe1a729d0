//! The routes under `/v1/automata`.

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;

use crate::error::Result;
use crate::io::Hints;
use crate::model::ModelType;
use crate::server::http::input::{Body, Id, Idempotency, Params, Shared};
use crate::server::http::reply::{created, json_reply, typed};

pub(crate) async fn register(
    State(service): Shared,
    params: Params,
    key: Idempotency,
    Body(body): Body,
) -> Result<Response> {
    params.only(&["format", "model", "start", "semiring", "weigh", "outputs", "symbols"])?;
    let hints = Hints {
        format: params.choice("format")?,
        machine: params.choice("model")?.and_then(ModelType::machine),
        start: params.text("start"),
        weigh: params.choice("weigh")?,
        semiring: params.text("semiring"),
        outputs: params.text("outputs"),
        symbols: params.text("symbols"),
    };
    let receipt = key.receipt(&body);
    Ok(created("automata", service.register(body, hints, receipt).await?))
}

pub(crate) async fn list(State(service): Shared, params: Params) -> Result<Response> {
    params.only(&["limit", "cursor"])?;
    service.automata(params.page()?).await.map(json_reply)
}

pub(crate) async fn read(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["format", "hide"])?;
    let output = params.output()?;
    Ok(typed(output.format.media_type(), service.automaton(&id, output).await?))
}

pub(crate) async fn delete(State(service): Shared, Id(id): Id) -> Result<StatusCode> {
    service.unregister(&id).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub(crate) async fn membership(State(service): Shared, Id(id): Id, Body(body): Body) -> Result<Response> {
    service.membership(&id, body).await.map(json_reply)
}

pub(crate) async fn equivalence(State(service): Shared, Id(id): Id, Body(body): Body) -> Result<Response> {
    service.equivalence(&id, body).await.map(json_reply)
}

pub(crate) async fn minimize(State(service): Shared, Id(id): Id, key: Idempotency, _: Body) -> Result<Response> {
    Ok(created("automata", service.minimize(&id, key.receipt(&[])).await?))
}
