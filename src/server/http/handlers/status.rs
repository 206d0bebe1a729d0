//! What the server says about itself.

use axum::extract::State;
use axum::response::Response;

use crate::error::Result;
use crate::server::http::input::Shared;
use crate::server::http::reply::{json_reply, typed};
use crate::server::wire::message;

const HEALTHY: &str = r#"{"status":"ok"}"#;

pub(crate) async fn health() -> Response {
    json_reply(HEALTHY.into())
}

pub(crate) async fn readiness(State(service): Shared) -> Result<Response> {
    service.ready().await?;
    Ok(json_reply(HEALTHY.into()))
}

pub(crate) async fn metrics(State(service): Shared) -> Response {
    typed("application/openmetrics-text; version=1.0.0; charset=utf-8", service.scrape().await)
}

pub(crate) async fn semirings() -> Result<Response> {
    Ok(json_reply(message::semirings()?.to_string()))
}
