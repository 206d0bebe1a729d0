//! Refuses the requests of connections beyond the limit.

use std::sync::Arc;

use axum::Extension;
use axum::extract::Request;
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tokio::sync::OwnedSemaphorePermit;

use crate::error::Code;
use crate::limits::exceeded;

/// Whether a connection is among those allowed.
#[derive(Clone)]
pub(crate) enum Admission {
    /// It counts against the limit until the last clone is dropped.
    Admitted {
        _permit: Arc<OwnedSemaphorePermit>,
    },
    Refused {
        max_connections: usize,
    },
}

pub(crate) async fn check_admission(
    Extension(admission): Extension<Admission>,
    request: Request,
    next: Next,
) -> Response {
    let Admission::Refused { max_connections } = admission else { return next.run(request).await };
    let mut response = if request.uri().path() == "/healthz" {
        next.run(request).await
    } else {
        let refusal = exceeded("too many connections are open", "max-connections", max_connections);
        Code::Unavailable.because(refusal.detail).into_response()
    };
    response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    response
}
