//! Accepts connections, up to a limit, and drains them when the process stops.

use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::extract::Request;
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use hyper::server::conn::http1;
use hyper::service::{Service as _, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::Access;
use crate::Code;
use crate::limits::exceeded;
use crate::session::Service;

/// How long a connection may stand without a request. A teacher may be thinking.
const IDLE: Duration = Duration::from_secs(600);
/// Connections beyond the limit that are held just long enough to be told so, or to check health.
const STANDING: usize = 256;

/// A connection's place among those allowed; or the limit, if it has none.
#[derive(Clone)]
pub(super) struct Seat(Result<Arc<OwnedSemaphorePermit>, usize>);

pub(super) async fn check_room(Extension(Seat(seat)): Extension<Seat>, request: Request, next: Next) -> Response {
    let Err(most) = seat else { return next.run(request).await };
    let mut response = match request.uri().path() {
        "/healthz" => next.run(request).await,
        _ => Code::Unavailable
            .because(exceeded("too many connections are open", "max-connections", most).detail)
            .into_response(),
    };
    response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    response
}

/// Returns when the service begins to close. Open connections end as its tasks.
pub(crate) async fn serve(listener: TcpListener, service: Arc<Service>, access: Access, most: usize) {
    let app = TowerToHyperService::new(super::app(service.clone(), access));
    let [seats, standing] = [most, STANDING].map(|permits| Arc::new(Semaphore::new(permits)));
    while let Some(accepted) = service.closing.run_until_cancelled(listener.accept()).await {
        let Ok((stream, _)) = accepted.inspect_err(|error| tracing::warn!(%error, "cannot accept a connection")) else {
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let seat = Seat(seats.clone().try_acquire_owned().map(Arc::new).map_err(|_| most));
        let Ok(waiting) = seat.0.is_err().then(|| standing.clone().try_acquire_owned()).transpose() else { continue };
        _ = stream.set_nodelay(true);
        let (app, closing) = (app.clone(), service.closing.clone());
        service.tasks.spawn(async move {
            let seated = service_fn(move |mut request: hyper::Request<hyper::body::Incoming>| {
                request.extensions_mut().insert(seat.clone());
                app.call(request)
            });
            let idle = if waiting.is_some() { Duration::from_secs(2) } else { IDLE };
            let mut builder = http1::Builder::new();
            builder.timer(TokioTimer::new()).header_read_timeout(idle);
            let mut connection = std::pin::pin!(builder.serve_connection(TokioIo::new(stream), seated).with_upgrades());
            if closing.run_until_cancelled(connection.as_mut()).await.is_none() {
                connection.as_mut().graceful_shutdown();
                _ = connection.await;
            }
        });
    }
}
