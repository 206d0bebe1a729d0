//! Replies. An error is `application/problem+json` (RFC 9457).

use axum::http::{HeaderValue, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::json;

use crate::error::{Code, Error, quote};
use crate::io::Format;
use crate::io::json::to_json;
use crate::server::session::Created;

pub(super) fn typed(media_type: &'static str, body: impl Into<axum::body::Body>) -> Response {
    ([(header::CONTENT_TYPE, media_type)], body.into()).into_response()
}

pub(super) fn json_reply(body: String) -> Response {
    typed(Format::Json.media_type(), body)
}

pub(super) fn view_reply(view: impl Serialize) -> Response {
    json_reply(to_json(&view))
}

pub(super) fn created(collection: &str, Created { id, json }: Created) -> Response {
    (StatusCode::CREATED, [(header::LOCATION, format!("/v1/{collection}/{id}"))], json_reply(json)).into_response()
}

pub(super) fn problem(status: StatusCode, Error { code, detail }: Error) -> Response {
    let body = json!({"type": "about:blank", "title": status.canonical_reason(), "status": status.as_u16(), "code": code, "detail": detail});
    let mut response = (status, [(header::CONTENT_TYPE, "application/problem+json")], body.to_string()).into_response();
    response.headers_mut().extend(match status {
        StatusCode::SERVICE_UNAVAILABLE => Some((header::RETRY_AFTER, HeaderValue::from_static("1"))),
        StatusCode::UNAUTHORIZED => Some((header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"))),
        _ => None,
    });
    response
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let status = match self.code {
            Code::Malformed => StatusCode::BAD_REQUEST,
            Code::Unauthorized => StatusCode::UNAUTHORIZED,
            Code::Forbidden => StatusCode::FORBIDDEN,
            Code::NotFound | Code::NoHypothesis => StatusCode::NOT_FOUND,
            Code::MethodNotAllowed => StatusCode::METHOD_NOT_ALLOWED,
            Code::ConflictingAnswer | Code::StaleRound | Code::NotTeacher => StatusCode::CONFLICT,
            Code::Unavailable | Code::Cancelled => StatusCode::SERVICE_UNAVAILABLE,
            Code::Internal => StatusCode::INTERNAL_SERVER_ERROR,
            _ => StatusCode::UNPROCESSABLE_ENTITY,
        };
        if self.code == Code::Internal {
            tracing::error!(detail = self.detail);
        }
        problem(status, self)
    }
}

pub(super) async fn no_route(uri: Uri) -> Error {
    Code::NotFound.because(format!("there is no route {}; /openapi.yaml lists them", quote(uri.path())))
}

pub(super) async fn no_method(method: Method, uri: Uri) -> Error {
    Code::MethodNotAllowed.because(format!(
        "{} does not take {}; see the Allow header",
        quote(uri.path()),
        quote(method.as_str())
    ))
}
