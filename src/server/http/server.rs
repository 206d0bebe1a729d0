//! Accepts connections, up to a limit, and drains them when the process stops.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service as _, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

use super::linger::Lingering;
use super::middleware::Access;
use super::middleware::admission::Admission;
use super::routes::app;
use crate::server::session::Service;

/// How long a connection may stand without a request. A teacher may be thinking.
const IDLE: Duration = Duration::from_secs(600);
/// This many connections beyond the limit are held, each just long enough to be told so or to check health.
const MOST_REFUSED: usize = 256;
const IDLE_IF_REFUSED: Duration = Duration::from_secs(2);
/// Accepting fails when the process has no file descriptor left, which takes a while to pass.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(100);

/// Returns when the service begins to close. Open connections end as its tasks.
pub(crate) async fn serve(listener: TcpListener, service: Arc<Service>, access: Access, max_connections: usize) {
    let app = app(service.clone(), access);
    let admitted = Arc::new(Semaphore::new(max_connections));
    let refused = Arc::new(Semaphore::new(MOST_REFUSED));
    while let Some(accepted) = service.closing.run_until_cancelled(listener.accept()).await {
        let stream = match accepted {
            Ok((stream, _)) => stream,
            Err(error) => {
                tracing::warn!(%error, "cannot accept a connection");
                tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
                continue;
            }
        };
        let closing = service.closing.clone();
        if let Ok(permit) = admitted.clone().try_acquire_owned() {
            let admission = Admission::Admitted { _permit: Arc::new(permit) };
            service.spawn(serve_connection(stream, app.clone(), admission, closing));
        } else if let Ok(permit) = refused.clone().try_acquire_owned() {
            let connection = serve_connection(stream, app.clone(), Admission::Refused { max_connections }, closing);
            service.spawn(async move {
                connection.await;
                drop(permit);
            });
        }
    }
}

async fn serve_connection(stream: TcpStream, app: Router, admission: Admission, closing: CancellationToken) {
    _ = stream.set_nodelay(true);
    let idle = match admission {
        Admission::Admitted { .. } => IDLE,
        Admission::Refused { .. } => IDLE_IF_REFUSED,
    };
    let app = TowerToHyperService::new(app);
    let with_admission = service_fn(move |mut request: hyper::Request<hyper::body::Incoming>| {
        request.extensions_mut().insert(admission.clone());
        app.call(request)
    });
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(idle);
    let stream = TokioIo::new(Lingering::new(stream));
    let mut connection = std::pin::pin!(builder.serve_connection(stream, with_admission).with_upgrades());
    if closing.run_until_cancelled(connection.as_mut()).await.is_none() {
        connection.as_mut().graceful_shutdown();
        _ = connection.await;
    }
}
