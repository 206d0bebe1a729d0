//! Gives each request an id, a span and its metrics, and each reply the headers that browsers need.

use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderMap, HeaderName, HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;
use tracing::Instrument;

use crate::server::http::input::Shared;

pub(super) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const LONGEST_REQUEST_ID: usize = 64;
const SESSION_ID_LENGTH: usize = 32;
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub(crate) async fn observe(State(service): Shared, request: Request, next: Next) -> Response {
    let start = Instant::now();
    let id = request_id(request.headers());
    let method = request.method().clone();
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let route = matched.as_ref().map(MatchedPath::as_str);
    let session = request.uri().path().strip_prefix("/v1/sessions/").and_then(|rest| rest.get(..SESSION_ID_LENGTH));
    let span = tracing::info_span!("request", id, %method, route, session);
    let mut response = next.run(request).instrument(span.clone()).await;

    let status = response.status().as_u16();
    let seconds = start.elapsed().as_secs_f64();
    span.in_scope(|| {
        if status < 400 { tracing::debug!(status, seconds) } else { tracing::info!(status, seconds, "refused") }
    });
    // A label takes only values that we know, so that no client can fill memory with new ones.
    let method = Some(method.as_str()).filter(|name| ["GET", "POST", "PATCH", "DELETE"].contains(name));
    service.metrics.count_request(method.unwrap_or("other"), route.unwrap_or("other"), status, seconds);
    let headers = response.headers_mut();
    if let Ok(id) = HeaderValue::try_from(id) {
        headers.insert(REQUEST_ID, id);
    }
    headers.insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

/// The client's own, if it is plain enough to log.
fn request_id(headers: &HeaderMap) -> String {
    let is_plain = |id: &str| {
        (1..=LONGEST_REQUEST_ID).contains(&id.len())
            && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    match headers.get(REQUEST_ID).and_then(|id| id.to_str().ok()) {
        Some(id) if is_plain(id) => id.to_owned(),
        _ => format!("{:016x}", fastrand::u64(..)),
    }
}
