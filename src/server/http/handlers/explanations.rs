//! The routes under `…/explanation`, of an automaton and of a session.

use axum::extract::State;
use axum::response::Response;

use crate::error::Result;
use crate::server::http::input::{Id, Params, Shared};
use crate::server::http::reply::{typed, view_reply};
use crate::server::session::Subject;

pub(crate) async fn of_automaton(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&[])?;
    service.explanation(Subject::Automaton(&id)).await.map(view_reply)
}

pub(crate) async fn of_session(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["round"])?;
    service.explanation(Subject::Session(&id, params.round()?)).await.map(view_reply)
}

pub(crate) async fn machine_of_automaton(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["format", "hide"])?;
    let output = params.output()?;
    Ok(typed(output.format.media_type(), service.inner_machine(Subject::Automaton(&id), output).await?))
}

pub(crate) async fn machine_of_session(State(service): Shared, Id(id): Id, params: Params) -> Result<Response> {
    params.only(&["format", "hide", "round"])?;
    let output = params.output()?;
    Ok(typed(output.format.media_type(), service.inner_machine(Subject::Session(&id, params.round()?), output).await?))
}
