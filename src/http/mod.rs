//! REST, WebSocket and the web page: a thin front end over [`Service`].

mod access;
mod input;
mod pages;
mod problem;
mod routes;
mod server;
mod socket;

use std::sync::Arc;
use std::time::Instant;

pub(crate) use access::Access;
use axum::Router;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
pub(crate) use server::serve;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::predicate::SizeAbove;
use tower_http::compression::{CompressionLayer, CompressionLevel};
use tracing::Instrument;

use crate::Code;
use crate::session::Service;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// The last layer sees a request first.
fn app(service: Arc<Service>, access: Access) -> Router {
    let access = Arc::new(access);
    routes::router()
        .merge(pages::router())
        .fallback(problem::no_route)
        .method_not_allowed_fallback(problem::no_method)
        .layer(CatchPanicLayer::custom(|_| {
            Code::Internal.because("a fault in wfalearn; see the server's log").into_response()
        }))
        .layer(from_fn_with_state(access.clone(), access::check_token))
        .layer(access.cors())
        .layer(from_fn_with_state(access, access::check_origin))
        .layer(axum::middleware::from_fn(server::check_room))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(SizeAbove::new(1024)))
        .layer(from_fn_with_state(service.clone(), observe))
        .with_state(service)
}

/// Gives each request an id, a span and its metrics, and each reply the headers that browsers need.
async fn observe(State(service): State<Arc<Service>>, request: Request, next: Next) -> Response {
    let plain =
        |id: &&str| (1..=64).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let given = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()).filter(plain);
    let id = given.map_or_else(|| format!("{:016x}", fastrand::u64(..)), str::to_owned);
    let (method, path, start) = (request.method().clone(), request.uri().path(), Instant::now());
    let route = request.extensions().get::<MatchedPath>().cloned();
    let session = path.strip_prefix("/v1/sessions/").and_then(|rest| rest.get(..32));
    let span = tracing::info_span!("request", id, %method, route = route.as_ref().map(MatchedPath::as_str), session);
    let mut response = next.run(request).instrument(span.clone()).await;

    let (status, seconds) = (response.status().as_u16(), start.elapsed().as_secs_f64());
    span.in_scope(|| {
        if status < 400 { tracing::debug!(status, seconds) } else { tracing::info!(status, seconds, "refused") }
    });
    // A label takes only values that we know, so that no client can fill memory with new ones.
    let method = Some(method.as_str()).filter(|name| ["GET", "POST", "PATCH", "DELETE"].contains(name));
    service.metrics.request(
        method.unwrap_or("other"),
        route.as_ref().map_or("other", MatchedPath::as_str),
        status,
        seconds,
    );
    let headers = response.headers_mut();
    headers.extend(HeaderValue::try_from(id).map(|id| (REQUEST_ID, id)));
    headers.insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}
