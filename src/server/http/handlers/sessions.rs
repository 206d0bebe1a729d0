//! The routes under `/v1/sessions`, but for the WebSocket.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use serde_json::json;

use crate::error::{Code, Result};
use crate::io::json::to_json;
use crate::server::http::input::{Body, Id, Idempotency, Params, Shared};
use crate::server::http::reply::{created, json_reply, typed, view_reply};
use crate::server::session::{Created, Freshness, Listed, QuestionReply, QuestionRequest, Service};
use crate::server::wire::{Status, Window, message};

pub(crate) async fn create(State(service): Shared, key: Idempotency, Body(body): Body) -> Result<Response> {
    let receipt = key.receipt(&body);
    let session = service.create(body, receipt).await?;
    Ok(created("sessions", Created { json: to_json(&session), id: session.id }))
}

pub(crate) async fn list(State(service): Shared, params: Params) -> Result<Response> {
    params.only(&["limit", "cursor", "status"])?;
    let status = params.status(&[Status::Running, Status::Waiting, Status::Done, Status::Stopped])?;
    service.list(params.page()?, status).await.map(json_reply)
}

pub(crate) async fn delete_old(State(service): Shared, params: Params) -> Result<Response> {
    params.only(&["older_than", "status"])?;
    let status = params.status(&Status::OVER)?.unwrap_or(Status::Done);
    let Some(seconds) = params.whole("older_than", 0)? else {
        return Err(
            Code::InvalidRequest.because("?older_than is missing: give the seconds since a session last changed")
        );
    };
    let deleted = service.delete_old(status, Duration::from_secs(seconds as u64)).await?;
    Ok(json_reply(json!({"deleted": deleted}).to_string()))
}

pub(crate) async fn read(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["wait", "after"])?;
    let wait = params.seconds("wait")?.unwrap_or_default();
    service.read(&id, wait, params.whole("after", 0)?).await.map(view_reply)
}

pub(crate) async fn patch(State(service): Shared, Id(id): Id, Body(body): Body) -> Result<Response> {
    service.patch(&id, body).await.map(view_reply)
}

pub(crate) async fn delete(State(service): Shared, Id(id): Id) -> Result<StatusCode> {
    service.delete(&id).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub(crate) async fn question(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    let reply = service.question(&id, params.question_request()?, Freshness::MaybeStale).await?;
    Ok(json_reply(reply.into_json()))
}

pub(crate) async fn answer(State(service): Shared, Id(id): Id, params: Params, Body(body): Body) -> Result<Response> {
    let request = params.question_request()?;
    service.answer(&id, body).await?;
    Ok(next_question(&service, &id, request).await)
}

pub(crate) async fn correct(State(service): Shared, Id(id): Id, params: Params, Body(body): Body) -> Result<Response> {
    let request = params.question_request()?;
    service.correct(&id, body).await?;
    Ok(next_question(&service, &id, request).await)
}

/// The message is stored, so the reply must be no refusal. Asking again will show what is wrong.
async fn next_question(service: &Arc<Service>, id: &str, request: QuestionRequest) -> Response {
    let reply = service.question(id, request, Freshness::Current).await;
    json_reply(reply.unwrap_or(QuestionReply::Working).into_json())
}

pub(crate) async fn hypothesis(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["format", "hide", "round"])?;
    let output = params.output()?;
    Ok(typed(output.format.media_type(), service.hypothesis(&id, params.round()?, output).await?))
}

pub(crate) async fn result(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["format", "hide"])?;
    let output = params.output()?;
    let result = service.result(&id, output).await?;
    Ok(json_reply(tokio::task::block_in_place(|| message::with_hypothesis(&result, output.format, &result.hypothesis))))
}

pub(crate) async fn predict(State(service): Shared, Id(id): Id, params: Params, Body(body): Body) -> Result<Response> {
    params.only(&["round"])?;
    service.predict(&id, params.round()?, body).await.map(json_reply)
}

pub(crate) async fn table(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["round", "row", "rows", "column", "columns"])?;
    let window = Window {
        first_row: params.count("row", 0)?.unwrap_or(0),
        rows: params.count("rows", 1)?.unwrap_or(usize::MAX),
        first_column: params.count("column", 0)?.unwrap_or(0),
        columns: params.count("columns", 1)?.unwrap_or(usize::MAX),
    };
    service.table(&id, params.round()?, window).await.map(json_reply)
}

pub(crate) async fn observations(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["limit", "cursor", "disputed", "unanswerable", "outliers"])?;
    let listed = match (params.flag("disputed")?, params.flag("unanswerable")?, params.flag("outliers")?) {
        (false, false, false) => Listed::Facts,
        (true, false, false) => Listed::Disputed,
        (false, true, false) => Listed::Unanswerable,
        (false, false, true) => Listed::Outliers,
        _ => {
            return Err(Code::InvalidRequest.because("give ?disputed, ?unanswerable or ?outliers, and not both or all"));
        }
    };
    service.observations(&id, listed, params.page()?).await.map(json_reply)
}

pub(crate) async fn suspects(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["limit"])?;
    service.suspects(&id, params.page()?.limit).await.map(json_reply)
}

pub(crate) async fn recheck(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["cursor"])?;
    service.recheck(&id, &params.text("cursor").unwrap_or_default()).await.map(view_reply)
}

pub(crate) async fn events(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["limit", "cursor"])?;
    service.events(&id, params.page()?).await.map(json_reply)
}
